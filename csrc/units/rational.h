/* Exact fractions for exponents. Arithmetic returns false on overflow.
 * INT64_MIN counts as overflow, so that negation is always safe. */
#ifndef PWU_RATIONAL_H
#define PWU_RATIONAL_H

#include <stdbool.h>

#include "compiler.h"
#include "pywcsunits.h"

static inline int64_t pwu_abs(int64_t a) { return a < 0 ? -a : a; }

static inline bool pwu_checked_add(int64_t a, int64_t b, int64_t *sum)
{
    if (b > 0 ? a > INT64_MAX - b : a < -INT64_MAX - b)
        return false;
    *sum = a + b;
    return true;
}

static inline bool pwu_checked_multiply(int64_t a, int64_t b, int64_t *product)
{
#if PWU_HAVE_BUILTINS
    return !__builtin_mul_overflow(a, b, product) && *product != INT64_MIN;
#else
    if (b != 0 && pwu_abs(a) > INT64_MAX / pwu_abs(b))
        return false;
    *product = a * b;
    return true;
#endif
}

static inline int64_t pwu_gcd(int64_t a, int64_t b)
{
    while (b != 0) {
        int64_t remainder = a % b;
        a = b;
        b = remainder;
    }
    return pwu_abs(a);
}

static inline pwu_rational pwu_integer(int64_t n) { return (pwu_rational){n, 1}; }

/* The denominator must be positive. */
static inline pwu_rational pwu_fraction(int64_t numerator, int64_t denominator)
{
    int64_t common = pwu_gcd(numerator, denominator);
    return (pwu_rational){numerator / common, denominator / common};
}

static inline pwu_rational pwu_rational_negate(pwu_rational a)
{
    return (pwu_rational){-a.numerator, a.denominator};
}

/* The numerator must not be 0. */
static inline pwu_rational pwu_rational_invert(pwu_rational a)
{
    return (pwu_rational){a.numerator < 0 ? -a.denominator : a.denominator,
                          pwu_abs(a.numerator)};
}

static inline bool pwu_rational_equal(pwu_rational a, pwu_rational b)
{
    return a.numerator == b.numerator && a.denominator == b.denominator;
}

static inline bool pwu_rational_add(pwu_rational a, pwu_rational b, pwu_rational *sum)
{
    int64_t left, right, numerator, denominator;
    int64_t common = pwu_gcd(a.denominator, b.denominator);
    if (!pwu_checked_multiply(a.numerator, b.denominator / common, &left) ||
        !pwu_checked_multiply(b.numerator, a.denominator / common, &right) ||
        !pwu_checked_add(left, right, &numerator) ||
        !pwu_checked_multiply(a.denominator, b.denominator / common, &denominator))
        return false;
    *sum = pwu_fraction(numerator, denominator);
    return true;
}

static inline bool pwu_rational_multiply(pwu_rational a, pwu_rational b,
                                         pwu_rational *product)
{
    pwu_rational left = pwu_fraction(a.numerator, b.denominator);
    pwu_rational right = pwu_fraction(b.numerator, a.denominator);
    return pwu_checked_multiply(left.numerator, right.numerator, &product->numerator) &&
           pwu_checked_multiply(left.denominator, right.denominator,
                                &product->denominator);
}

/* *total += a * b */
PWU_INLINE bool pwu_rational_accumulate(pwu_rational *total, pwu_rational a,
                                        pwu_rational b)
{
    /* Nearly all exponents are integers, which need no slow division. */
    if ((total->denominator | a.denominator | b.denominator) == 1) {
        int64_t term;
        return pwu_checked_multiply(a.numerator, b.numerator, &term) &&
               pwu_checked_add(total->numerator, term, &total->numerator);
    }
    pwu_rational term;
    return pwu_rational_multiply(a, b, &term) && pwu_rational_add(*total, term, total);
}

#endif
