#include "maths.h"

#include <math.h>

static const pwu_maths LIBM; /* every loop is NULL */

static double square(double x) { return x * x; }
static double reciprocal(double x) { return 1.0 / x; }

static void apply_unary(pwu_vector_function lent, double (*fallback)(double),
                        double *values, size_t n)
{
    if (lent.loop != NULL) {
        char *arguments[] = {(char *)values, (char *)values};
        intptr_t count = (intptr_t)n, strides[] = {sizeof(double), sizeof(double)};
        lent.loop(arguments, &count, strides, lent.data);
        return;
    }
    for (size_t i = 0; i < n; i++)
        values[i] = fallback(values[i]);
}

/* Each step is 1 for the values themselves, and 0 for a constant. */
static void apply_pow(pwu_vector_function lent, double *base, size_t base_step,
                      double *exponent, size_t exponent_step, double *values, size_t n)
{
    if (lent.loop != NULL) {
        char *arguments[] = {(char *)base, (char *)exponent, (char *)values};
        intptr_t count = (intptr_t)n;
        intptr_t strides[] = {(intptr_t)(base_step * sizeof(double)),
                              (intptr_t)(exponent_step * sizeof(double)),
                              sizeof(double)};
        lent.loop(arguments, &count, strides, lent.data);
        return;
    }
    for (size_t i = 0; i < n; i++)
        values[i] = pow(base[i * base_step], exponent[i * exponent_step]);
}

/* NumPy takes a slower path, with other last bits, for operands that it believes to
 * overlap; some versions believe that of neighbours. The padding keeps a constant
 * away from the values. */
typedef struct {
    double below, value, above;
} constant;

void pwu_apply_function(const pwu_maths *maths, double *values, size_t n,
                        pwu_function function)
{
    constant ten = {.value = 10.0};
    maths = maths ? maths : &LIBM;
    switch (function) {
    case PWU_FUNCTION_NONE: break;
    case PWU_FUNCTION_LOG: apply_unary(maths->log10, log10, values, n); break;
    case PWU_FUNCTION_LN: apply_unary(maths->log, log, values, n); break;
    case PWU_FUNCTION_EXP: apply_unary(maths->exp, exp, values, n); break;
    case PWU_FUNCTION_EXP10:
        apply_pow(maths->power, &ten.value, 0, values, 1, values, n);
        break;
    }
}

void pwu_apply_power(const pwu_maths *maths, double *values, size_t n, double power)
{
    constant exponent = {.value = power};
    maths = maths ? maths : &LIBM;
    if (power == 2.0)
        apply_unary(maths->square, square, values, n);
    else if (power == 0.5)
        apply_unary(maths->sqrt, sqrt, values, n);
    else if (power == -1.0)
        apply_unary(maths->reciprocal, reciprocal, values, n);
    else if (power != 1.0)
        apply_pow(maths->power, values, 1, &exponent.value, 0, values, n);
}
