#include "maths.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

static const pwu_maths LIBM; /* every loop is NULL */

static double square(double x) { return x * x; }
static double reciprocal(double x) { return 1.0 / x; }

/* Written so that neither end of the range overflows or divides by zero. */
static double planck(double x)
{
    return x == 0 ? 0 : isinf(x) ? x : -exp(-1 / x) / expm1(-1 / x);
}

static double inverse_planck(double x)
{
    if (x == 0 || isinf(x))
        return x;
    return 1 / (isless(x, 1) ? log1p(x) - log(x) : log1p(1 / x));
}

static void apply_unary(pwu_vector_function lent, double (*fallback)(double),
                        const double *in, double *out, size_t n)
{
    if (lent.loop != NULL) {
        char *arguments[] = {(char *)in, (char *)out};
        intptr_t count = (intptr_t)n, strides[] = {sizeof *in, sizeof *out};
        lent.loop(arguments, &count, strides, lent.data);
        return;
    }
    for (size_t i = 0; i < n; i++)
        out[i] = fallback(in[i]);
}

static void apply_pow(pwu_vector_function lent, double power, const double *in,
                      double *out, size_t n)
{
    if (lent.loop != NULL) {
        /* NumPy takes a slower path, with other last bits, for operands that overlap,
         * and some versions count neighbours as such. So the power has none. */
        double padded[] = {0.0, power, 0.0};
        char *arguments[] = {(char *)in, (char *)&padded[1], (char *)out};
        intptr_t count = (intptr_t)n, strides[] = {sizeof *in, 0, sizeof *out};
        lent.loop(arguments, &count, strides, lent.data);
        return;
    }
    for (size_t i = 0; i < n; i++)
        out[i] = pow(in[i], power);
}

static void apply_power(const pwu_maths *maths, double power, const double *in,
                        double *out, size_t n)
{
    if (power == 2.0)
        apply_unary(maths->square, square, in, out, n);
    else if (power == 0.5)
        apply_unary(maths->sqrt, sqrt, in, out, n);
    else if (power == -1.0)
        apply_unary(maths->reciprocal, reciprocal, in, out, n);
    else
        apply_pow(maths->power, power, in, out, n);
}

void pwu_apply_maths(const pwu_maths *maths, const pwu_step *step, const double *in,
                     double *out, size_t n)
{
    maths = maths ? maths : &LIBM;
    switch (step->operation) {
    case PWU_POWER: apply_power(maths, step->k[0], in, out, n); break;
    case PWU_FINE_LOG: apply_unary(maths->log10, log10, in, out, n); break;
    case PWU_LN: apply_unary(maths->log, log, in, out, n); break;
    case PWU_EXP: apply_unary(maths->exp, exp, in, out, n); break;
    case PWU_ASINH: apply_unary(maths->asinh, asinh, in, out, n); break;
    case PWU_SINH: apply_unary(maths->sinh, sinh, in, out, n); break;
    case PWU_PLANCK: apply_unary(LIBM.exp, planck, in, out, n); break;
    default: apply_unary(LIBM.log, inverse_planck, in, out, n);
    }
}

/* Read from the bits: clang makes isless a vector comparison that signals for a NaN. */
static bool is_negative(double x)
{
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits > 0x8000000000000000 && bits <= 0xfff0000000000000;
}

void pwu_exclude_below(double low, const double *in, double *out, size_t n)
{
    bool any = false;
    for (size_t i = 0; i < n; i++) {
        bool is_below = is_negative(in[i] - low);
        out[i] = is_below ? NAN : in[i];
        any |= is_below;
    }
    if (any)
        feraiseexcept(FE_INVALID);
}
