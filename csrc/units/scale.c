#include "scale.h"

#include <float.h>

#include <math.h>

/* Rounding errors grow with the exponent; up to here they stay far below 1 ulp. */
#define MAX_BINARY_EXPONENT 0x1p32

/* Scales that agree this closely differ by rounding alone. */
#define SAME_SCALE 0x1p-80

static const pwu_wide ONE = {{1.0, 0.0}, 0};

/* The powers of ten that a double holds exactly. */
static const double EXACT_DECADES[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                       1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static bool is_one(const pwu_wide *a)
{
    return a->mantissa.high == 1.0 && a->mantissa.low == 0.0 && a->exponent == 0;
}

/* Brings the mantissa into [0.5, 1). */
static pwu_wide normalized(pwu_wide a)
{
    int shift;
    double high = frexp(a.mantissa.high, &shift);
    return (pwu_wide){{high, ldexp(a.mantissa.low, -shift)}, a.exponent + shift};
}

/* Normalizing is slow, so it waits until the next product could overflow. */
static pwu_wide kept_in_range(pwu_wide a)
{
    return a.mantissa.high > 0x1p-300 && a.mantissa.high < 0x1p300 ? a : normalized(a);
}

static pwu_wide times(pwu_wide a, pwu_wide b)
{
    if (is_one(&a))
        return b;
    return kept_in_range(
        (pwu_wide){pwu_dd_multiply(a.mantissa, b.mantissa), a.exponent + b.exponent});
}

static pwu_dd wide_ln(pwu_wide a)
{
    if (is_one(&a))
        return pwu_dd_from(0.0);
    a = normalized(a);
    pwu_dd octaves = pwu_dd_multiply(pwu_dd_from((double)a.exponent), PWU_DD_LN2);
    return pwu_dd_add(pwu_dd_ln(a.mantissa), octaves);
}

static pwu_wide wide_exp(pwu_dd a)
{
    double octaves = round(a.high / PWU_DD_LN2.high);
    pwu_dd rest = pwu_dd_subtract(a, pwu_dd_multiply(pwu_dd_from(octaves), PWU_DD_LN2));
    return (pwu_wide){pwu_dd_exp(rest), (int64_t)octaves};
}

/* *total *= base ** power, for a power that is not negative. */
static bool multiply_by_power(pwu_wide *total, pwu_wide base, pwu_rational power)
{
    if (power.denominator != 1) {
        pwu_dd ln = pwu_dd_multiply(wide_ln(base), pwu_dd_from_rational(power));
        if (fabs(ln.high) > MAX_BINARY_EXPONENT)
            return false;
        *total = times(*total, wide_exp(ln));
        return true;
    }
    for (int64_t bits = power.numerator; bits != 0; bits >>= 1) {
        if (fabs((double)base.exponent) > MAX_BINARY_EXPONENT)
            return false;
        if (bits & 1)
            *total = times(*total, base);
        if (bits > 1)
            base = times(base, base);
    }
    return true;
}

/* *top / *bottom *= base ** power */
static bool multiply_fraction(pwu_wide *top, pwu_wide *bottom, const pwu_wide *base,
                              pwu_rational power)
{
    return power.numerator >= 0
               ? multiply_by_power(top, *base, power)
               : multiply_by_power(bottom, *base, pwu_rational_negate(power));
}

bool pwu_scale_accumulate(pwu_scale *total, const pwu_scale *factor, pwu_rational power)
{
    pwu_wide *top = &total->numerator, *bottom = &total->denominator;
    return pwu_rational_accumulate(&total->decade, factor->decade, power) &&
           (is_one(&factor->numerator) ||
            multiply_fraction(top, bottom, &factor->numerator, power)) &&
           (is_one(&factor->denominator) ||
            multiply_fraction(bottom, top, &factor->denominator, power));
}

static pwu_wide quotient(pwu_wide a, pwu_wide b)
{
    if (is_one(&b))
        return a;
    pwu_dd mantissa = pwu_dd_divide(a.mantissa, b.mantissa);
    /* Factors that cancel must leave nothing behind: 1e23 lies halfway between
     * two doubles, and the least residue would decide which way it rounds. */
    if (fabs(mantissa.low) < SAME_SCALE * mantissa.high)
        mantissa.low = 0.0;
    return kept_in_range((pwu_wide){mantissa, a.exponent - b.exponent});
}

bool pwu_scale_round(const pwu_scale *scale, double *rounded)
{
    pwu_wide top = quotient(scale->numerator, scale->denominator), bottom = ONE;
    int64_t decades = pwu_abs(scale->decade.numerator);
    bool upward = scale->decade.numerator >= 0;

    if (scale->decade.denominator == 1 &&
        decades < (int64_t)PWU_COUNT_OF(EXACT_DECADES)) {
        double factor = EXACT_DECADES[decades];
        if (top.mantissa.low == 0.0 && top.exponent == 0) {
            /* One operation on two exact doubles is correctly rounded. */
            *rounded = upward ? top.mantissa.high * factor : top.mantissa.high / factor;
            return true;
        }
        pwu_wide *side = upward ? &top : &bottom;
        *side = times(*side, (pwu_wide){{factor, 0.0}, 0});
    } else if (!multiply_fraction(&top, &bottom, &(pwu_wide){{10.0, 0.0}, 0},
                                  scale->decade)) {
        return false;
    }

    pwu_wide value = quotient(top, bottom);
    if (value.exponent == 0) {
        *rounded = value.mantissa.high;
        return true;
    }
    value = normalized(value);
    if (value.exponent < DBL_MIN_EXP || value.exponent > DBL_MAX_EXP)
        return false;
    *rounded = ldexp(value.mantissa.high, (int)value.exponent);
    return true;
}

pwu_dd pwu_scale_ln(const pwu_scale *scale)
{
    pwu_dd decades = pwu_dd_multiply(pwu_dd_from_rational(scale->decade), PWU_DD_LN10);
    pwu_dd rest = wide_ln(quotient(scale->numerator, scale->denominator));
    pwu_dd ln = pwu_dd_add(decades, rest);
    return fabs(ln.high) < SAME_SCALE ? pwu_dd_from(0.0) : ln;
}

bool pwu_scale_equal(const pwu_scale *a, const pwu_scale *b)
{
    pwu_scale ratio = *a;
    return pwu_scale_accumulate(&ratio, b, pwu_integer(-1)) &&
           pwu_scale_ln(&ratio).high == 0.0;
}
