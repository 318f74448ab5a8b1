/* Powers, logarithms and exponentials of a block of values. */
#ifndef PWU_MATHS_H
#define PWU_MATHS_H

#include "pywcsunits.h"

/* A float64 loop with the signature of a NumPy ufunc's. */
typedef void (*pwu_vector_loop)(char **arguments, const intptr_t *count,
                                const intptr_t *strides, void *data);

typedef struct {
    pwu_vector_loop loop;
    void *data;
} pwu_vector_function;

/* Vectorised functions that a binding can lend. libm stands in for a NULL loop, and
 * for all of them where `maths` is NULL. */
typedef struct {
    pwu_vector_function log10, log, exp, power, square, sqrt, reciprocal;
} pwu_maths;

/* in and out are the same, or do not overlap. The function is not NONE. */
void pwu_apply_function(const pwu_maths *maths, pwu_function function, const double *in,
                        double *out, size_t n);
void pwu_apply_power(const pwu_maths *maths, double power, const double *in,
                     double *out, size_t n);

#endif
