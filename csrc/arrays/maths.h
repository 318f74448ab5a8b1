/* The steps that a library does: powers, logarithms and exponentials. */
#ifndef PWU_MATHS_H
#define PWU_MATHS_H

#include "steps.h"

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
    pwu_vector_function log10, log, exp, power, square, sqrt, reciprocal, asinh, sinh;
} pwu_maths;

/* In both, in and out are the same, or do not overlap. */
void pwu_apply_maths(const pwu_maths *maths, const pwu_step *step, const double *in,
                     double *out, size_t n);
void pwu_exclude_below(double low, const double *in, double *out, size_t n);

#endif
