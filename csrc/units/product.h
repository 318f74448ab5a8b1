/* A scale times powers of factors: what any unit expression comes down to.
 * A factor is a base dimension, or something opaque like sin(deg). */
#ifndef PWU_PRODUCT_H
#define PWU_PRODUCT_H

#include "spec.h"
#include "vocabulary.h"

#define PWU_MAX_FACTORS (PWU_BASE_DIMENSIONS + PWU_MAX_OPAQUE)

typedef struct {
    pwu_scale scale;
    /* A bit for each factor whose exponent is not 0. The other exponents are
     * undefined, which saves clearing and scanning them. */
    uint64_t present;
    pwu_rational exponents[PWU_MAX_FACTORS];
} pwu_product;

typedef struct {
    const pwu_function_row *function; /* NULL for a quoted symbol */
    pwu_product argument;
    pwu_spec text; /* where it first stood */
} pwu_opaque;

/* Opaque factors, numbered from PWU_BASE_DIMENSIONS. The two sides of a
 * conversion share one table, so equal factors get equal numbers. */
typedef struct {
    int count;
    pwu_opaque entries[PWU_MAX_OPAQUE];
} pwu_opaque_table;

static inline void pwu_product_clear(pwu_product *product)
{
    product->scale = pwu_scale_one();
    product->present = 0;
}

static inline pwu_rational pwu_product_exponent(const pwu_product *product, int factor)
{
    return product->present >> factor & 1 ? product->exponents[factor] : pwu_integer(0);
}

/* The lowest factor in a set that is not empty. */
static inline int pwu_first_factor(uint64_t factors)
{
#if PWU_HAVE_BUILTINS
    return __builtin_ctzll(factors);
#else
    int factor = 0;
    while (!(factors >> factor & 1))
        factor++;
    return factor;
#endif
}

/* These multiply *total by something raised to a power, and give false when an
 * exponent grows too large to hold. */
bool pwu_multiply_by_word(pwu_product *total, const pwu_word *word, pwu_rational power);
bool pwu_multiply_by_factor(pwu_product *total, int factor, pwu_rational power);
bool pwu_multiply_by_product(pwu_product *total, const pwu_product *other,
                             pwu_rational power);

/* The set of factors whose exponents differ. */
uint64_t pwu_differing_factors(const pwu_product *a, const pwu_product *b);

/* These give the number of an opaque factor, or -1 if the table is full. */
int pwu_intern_symbol(pwu_opaque_table *table, pwu_spec text);
int pwu_intern_function(pwu_opaque_table *table, const pwu_function_row *function,
                        const pwu_product *argument, pwu_spec text);

#endif
