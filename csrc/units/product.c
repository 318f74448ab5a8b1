#include "product.h"

#include <string.h>

_Static_assert(PWU_MAX_FACTORS <= 64, "each factor needs a bit of pwu_product.present");

PWU_INLINE bool add_exponent(pwu_product *total, int factor, pwu_rational exponent,
                             pwu_rational power)
{
    pwu_rational sum = pwu_product_exponent(total, factor);
    if (!pwu_rational_accumulate(&sum, exponent, power))
        return false;
    uint64_t bit = (uint64_t)1 << factor;
    total->exponents[factor] = sum;
    total->present = sum.numerator != 0 ? total->present | bit : total->present & ~bit;
    return true;
}

bool pwu_multiply_by_factor(pwu_product *total, int factor, pwu_rational power)
{
    return add_exponent(total, factor, pwu_integer(1), power);
}

bool pwu_multiply_by_word(pwu_product *total, const pwu_word *word, pwu_rational power)
{
    const pwu_unit_row *unit = word->unit;
    for (size_t i = 0;
         i < PWU_COUNT_OF(unit->dimensions) && unit->dimensions[i].exponent != 0; i++)
        if (!add_exponent(total, unit->dimensions[i].dimension,
                          pwu_integer(unit->dimensions[i].exponent), power))
            return false;
    /* Most units are a power of ten, which leaves the fraction as it is. */
    const pwu_size *size = word->size;
    if (size->numerator == size->denominator && size->pi_power == 0)
        return pwu_rational_accumulate(&total->scale.decade,
                                       pwu_integer(size->decade + word->decade), power);
    pwu_scale scale = pwu_word_scale(word);
    return pwu_scale_accumulate(&total->scale, &scale, power);
}

bool pwu_multiply_by_product(pwu_product *total, const pwu_product *other,
                             pwu_rational power)
{
    for (uint64_t rest = other->present; rest != 0; rest &= rest - 1) {
        int factor = pwu_first_factor(rest);
        if (!add_exponent(total, factor, other->exponents[factor], power))
            return false;
    }
    return pwu_scale_accumulate(&total->scale, &other->scale, power);
}

uint64_t pwu_differing_factors(const pwu_product *a, const pwu_product *b)
{
    uint64_t differing = a->present ^ b->present;
    for (uint64_t rest = a->present & b->present; rest != 0; rest &= rest - 1) {
        int factor = pwu_first_factor(rest);
        if (!pwu_rational_equal(a->exponents[factor], b->exponents[factor]))
            differing |= (uint64_t)1 << factor;
    }
    return differing;
}

static int append(pwu_opaque_table *table, const pwu_function_row *function,
                  const pwu_product *argument, pwu_spec text)
{
    if (table->count == PWU_MAX_OPAQUE)
        return -1;
    table->entries[table->count] = (pwu_opaque){function, *argument, text};
    return PWU_BASE_DIMENSIONS + table->count++;
}

int pwu_intern_symbol(pwu_opaque_table *table, pwu_spec text)
{
    for (int i = 0; i < table->count; i++) {
        pwu_spec known = table->entries[i].text;
        if (known.length == text.length &&
            memcmp(known.text, text.text, text.length) == 0)
            return PWU_BASE_DIMENSIONS + i;
    }
    return append(table, NULL, &(pwu_product){.scale = pwu_scale_one()}, text);
}

int pwu_intern_function(pwu_opaque_table *table, const pwu_function_row *function,
                        const pwu_product *argument, pwu_spec text)
{
    for (int i = 0; i < table->count; i++) {
        const pwu_opaque *entry = &table->entries[i];
        if (entry->function == function &&
            pwu_differing_factors(&entry->argument, argument) == 0 &&
            pwu_scale_equal(&entry->argument.scale, &argument->scale))
            return PWU_BASE_DIMENSIONS + i;
    }
    return append(table, function, argument, text);
}
