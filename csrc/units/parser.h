/* Reduces the tokens of a specification to a product, in one pass and without
 * recursion. */
#ifndef PWU_PARSER_H
#define PWU_PARSER_H

#include "product.h"

typedef struct {
    /* The whole specification, with every function as an opaque factor. */
    pwu_product product;
    /* The log, ln or exp that spans the whole specification, else NULL. With
     * PWU_EXTENDED a number may precede it; that is product.scale, with this sign. */
    const pwu_opaque *spanning;
    bool negative;
} pwu_reading;

static inline pwu_function pwu_reading_function(const pwu_reading *reading)
{
    return reading->spanning ? reading->spanning->function->function
                             : PWU_FUNCTION_NONE;
}

/* What is inside the spanning function, or the whole if there is none. */
static inline const pwu_product *pwu_reading_argument(const pwu_reading *reading)
{
    return reading->spanning ? &reading->spanning->argument : &reading->product;
}

/* Treats a function with a number before it as one more opaque factor. */
void pwu_reading_simplify(pwu_reading *reading);

/* The reading refers to the table, and the table to the text of spec. */
pwu_status pwu_read(pwu_reading *reading, pwu_opaque_table *table, pwu_spec spec,
                    unsigned flags, pwu_error *error);

/* As pwu_parse, and leaves the reading for a binding to name opaque factors. */
pwu_status pwu_parse_spec(pwu_unit *unit, pwu_reading *reading, pwu_opaque_table *table,
                          pwu_spec spec, unsigned flags, pwu_error *error);

#endif
