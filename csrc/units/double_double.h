/* Numbers held as the sum of two doubles, good to about 31 digits, so that a
 * scale is rounded only once. long double would do on some platforms only.
 *
 * Literature: Dekker 1971, Numerische Mathematik 18, 224. */
#ifndef PWU_DOUBLE_DOUBLE_H
#define PWU_DOUBLE_DOUBLE_H

#include "compiler.h"
#include "pywcsunits.h"

/* high is the double nearest to high + low. */
typedef struct {
    double high, low;
} pwu_dd;

#define PWU_DD_PI ((pwu_dd){0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53})
#define PWU_DD_LN2 ((pwu_dd){0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56})
#define PWU_DD_LN10 ((pwu_dd){0x1.26bb1bbb55516p+1, -0x1.f48ad494ea3e9p-53})

static inline pwu_dd pwu_dd_from(double a) { return (pwu_dd){a, 0.0}; }

pwu_dd pwu_dd_from_rational(pwu_rational a);
pwu_dd pwu_dd_add(pwu_dd a, pwu_dd b);
pwu_dd pwu_dd_subtract(pwu_dd a, pwu_dd b);
pwu_dd pwu_dd_multiply(pwu_dd a, pwu_dd b);
pwu_dd pwu_dd_divide(pwu_dd a, pwu_dd b);

/* For arguments that are already reduced: |a| < 0.7, and 0.5 <= a <= 2. */
pwu_dd pwu_dd_exp(pwu_dd a);
pwu_dd pwu_dd_ln(pwu_dd a);

#endif
