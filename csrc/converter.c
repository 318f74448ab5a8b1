/* Finds the conversion between two readings. */
#include <math.h>

#include "parser.h"

static pwu_status fail_pair(pwu_error *error, pwu_status status, const char *reason)
{
    pwu_fail(error, status, 0, 0, reason);
    error->spec = -1;
    return status;
}

static pwu_status round_scale(const pwu_scale *scale, double *rounded, pwu_error *error)
{
    if (pwu_scale_round(scale, rounded))
        return PWU_OK;
    return fail_pair(error, PWU_BAD_MULTIPLIER,
                     "the scale is beyond the range of float64");
}

static bool is_logarithm(pwu_function function)
{
    return function == PWU_FUNCTION_LOG || function == PWU_FUNCTION_LN;
}

static pwu_dd ln_of_base(pwu_function logarithm)
{
    return logarithm == PWU_FUNCTION_LOG ? PWU_DD_LN10 : pwu_dd_from(1.0);
}

static pwu_status fail_on_mismatch(const pwu_reading *have, const pwu_reading *want,
                                   pwu_error *error)
{
    uint64_t differing =
        pwu_differing_factors(pwu_reading_argument(have), pwu_reading_argument(want));
    if (differing != 0 && differing >> PWU_BASE_DIMENSIONS == 0)
        return fail_pair(error, PWU_INCOMPATIBLE_UNITS, "the dimensions differ");
    return fail_pair(error, PWU_INCOMPATIBLE_FUNCTIONS, "the functions differ");
}

static pwu_status relate(pwu_converter *converter, const pwu_reading *have,
                         const pwu_reading *want, pwu_error *error)
{
    /* Unless a function spans both sides, it is one more factor that must match. */
    bool spanned = have->spanning != NULL && want->spanning != NULL;
    const pwu_product *from = spanned ? pwu_reading_argument(have) : &have->product;
    const pwu_product *to = spanned ? pwu_reading_argument(want) : &want->product;
    pwu_function outer_from = pwu_reading_function(have),
                 outer_to = pwu_reading_function(want);
    if (pwu_differing_factors(from, to) != 0 ||
        (spanned && is_logarithm(outer_from) != is_logarithm(outer_to)))
        return fail_on_mismatch(have, want, error);

    pwu_scale ratio = from->scale;
    if (!pwu_scale_accumulate(&ratio, &to->scale, pwu_integer(-1)))
        return fail_pair(error, PWU_LIMIT_EXCEEDED, "an exponent is too large to hold");
    if (!spanned)
        return round_scale(&ratio, &converter->scale, error);
    if (outer_from == PWU_FUNCTION_EXP)
        return round_scale(&ratio, &converter->power, error);
    converter->scale = pwu_dd_divide(ln_of_base(outer_from), ln_of_base(outer_to)).high;
    converter->offset = pwu_dd_divide(pwu_scale_ln(&ratio), ln_of_base(outer_to)).high;
    return PWU_OK;
}

pwu_status pwu_converter_from_specs(pwu_converter *converter, pwu_spec have,
                                    pwu_spec want, unsigned flags, pwu_error *error)
{
    pwu_reading from, to;
    pwu_opaque_table table;
    table.count = 0;
    *converter = (pwu_converter){.scale = 1.0, .power = 1.0};

    pwu_status status = pwu_read(&from, &table, have, flags, error);
    if (status == PWU_OK && (status = pwu_read(&to, &table, want, flags, error)))
        error->spec = 1;
    if (status == PWU_OK)
        status = relate(converter, &from, &to, error);
    if (status != PWU_OK)
        *converter = (pwu_converter){.scale = NAN, .power = 1.0};
    return status;
}

pwu_status pwu_converter_init(pwu_converter *converter, const char *have,
                              const char *want, unsigned flags, pwu_error *error)
{
    pwu_error ignored;
    return pwu_converter_from_specs(converter, pwu_spec_from_string(have),
                                    pwu_spec_from_string(want), flags,
                                    error ? error : &ignored);
}
