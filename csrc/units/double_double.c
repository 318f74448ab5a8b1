#include "double_double.h"

#include <math.h>

/* Exact when |large| >= |small|. */
static pwu_dd ordered_sum(double large, double small)
{
    double sum = large + small;
    return (pwu_dd){sum, small - (sum - large)};
}

static pwu_dd exact_sum(double a, double b)
{
    return fabs(a) >= fabs(b) ? ordered_sum(a, b) : ordered_sum(b, a);
}

/* Two halves of 26 bits, whose products are exact. */
static pwu_dd split(double a)
{
    double spread = (0x1p27 + 1.0) * a;
    double high = spread - (spread - a);
    return (pwu_dd){high, a - high};
}

static pwu_dd exact_product(double a, double b)
{
    pwu_dd x = split(a), y = split(b);
    double product = a * b;
    double error = x.high * y.high - product + x.high * y.low + x.low * y.high;
    return (pwu_dd){product, error + x.low * y.low};
}

static pwu_dd from_integer(int64_t n)
{
    int64_t low = n % 4096; /* the rest fits in a mantissa */
    return exact_sum((double)(n - low), (double)low);
}

pwu_dd pwu_dd_from_rational(pwu_rational a)
{
    pwu_dd numerator = from_integer(a.numerator);
    if (a.denominator == 1)
        return numerator;
    return pwu_dd_divide(numerator, from_integer(a.denominator));
}

pwu_dd pwu_dd_add(pwu_dd a, pwu_dd b)
{
    pwu_dd high = exact_sum(a.high, b.high), low = exact_sum(a.low, b.low);
    pwu_dd sum = exact_sum(high.high, high.low + low.high);
    return exact_sum(sum.high, sum.low + low.low);
}

pwu_dd pwu_dd_subtract(pwu_dd a, pwu_dd b)
{
    return pwu_dd_add(a, (pwu_dd){-b.high, -b.low});
}

pwu_dd pwu_dd_multiply(pwu_dd a, pwu_dd b)
{
    pwu_dd product = exact_product(a.high, b.high);
    return ordered_sum(product.high, product.low + (a.high * b.low + a.low * b.high));
}

pwu_dd pwu_dd_divide(pwu_dd a, pwu_dd b)
{
    double quotient = a.high / b.high;
    pwu_dd product = exact_product(quotient, b.high);
    double remainder = a.high - product.high - product.low + a.low - quotient * b.low;
    return ordered_sum(quotient, remainder / b.high);
}

pwu_dd pwu_dd_exp(pwu_dd a)
{
    pwu_dd sum = pwu_dd_from(1.0), term = sum;
    for (int order = 1; fabs(term.high) > 0x1p-110; order++) {
        term = pwu_dd_divide(pwu_dd_multiply(term, a), pwu_dd_from(order));
        sum = pwu_dd_add(sum, term);
    }
    return sum;
}

pwu_dd pwu_dd_ln(pwu_dd a)
{
    /* One Newton step doubles the digits of libm's answer. */
    double guess = log(a.high);
    pwu_dd ratio = pwu_dd_multiply(a, pwu_dd_exp(pwu_dd_from(-guess)));
    return pwu_dd_add(pwu_dd_from(guess), pwu_dd_subtract(ratio, pwu_dd_from(1.0)));
}
