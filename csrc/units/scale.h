/* The positive size of a unit, as numerator / denominator * 10 ** decade.
 *
 * The decade is exact, and so are the other two for ratios of small integers.
 * No partial product overflows. Functions that return bool give false when an
 * exponent grows too large to hold. */
#ifndef PWU_SCALE_H
#define PWU_SCALE_H

#include <stdbool.h>

#include "double_double.h"
#include "rational.h"

/* mantissa * 2 ** exponent */
typedef struct {
    pwu_dd mantissa;
    int64_t exponent;
} pwu_wide;

typedef struct {
    pwu_wide numerator, denominator;
    pwu_rational decade;
} pwu_scale;

static inline pwu_scale pwu_scale_from(pwu_dd numerator, pwu_dd denominator,
                                       int64_t decade)
{
    return (pwu_scale){{numerator, 0}, {denominator, 0}, {decade, 1}};
}

static inline pwu_scale pwu_scale_one(void)
{
    return pwu_scale_from(pwu_dd_from(1.0), pwu_dd_from(1.0), 0);
}

/* *total *= factor ** power */
bool pwu_scale_accumulate(pwu_scale *total, const pwu_scale *factor,
                          pwu_rational power);

/* Rounds to the nearest double. False outside the normal range: a subnormal
 * scale would lose digits in silence. */
bool pwu_scale_round(const pwu_scale *scale, double *rounded);

/* The natural logarithm; exactly 0 for a scale that is 1 within rounding. */
pwu_dd pwu_scale_ln(const pwu_scale *scale);

bool pwu_scale_equal(const pwu_scale *a, const pwu_scale *b);

#endif
