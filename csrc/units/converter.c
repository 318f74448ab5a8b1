/* Finds the conversion between two readings. */
#include <math.h>

#include "parser.h"

/* One side of a conversion. A value y in this unit means that factor * y is
 * function(v), where v is a value in the unit `inner`. */
typedef struct {
    pwu_function function;
    double factor;
    const pwu_product *inner;
} side;

/* How the values in two inner units relate: w = (ratio * v) ** power. */
typedef struct {
    pwu_scale ratio;
    pwu_rational power;
} relation;

static pwu_status fail(pwu_error *error, pwu_status status, const char *reason)
{
    pwu_fail(error, status, 0, 0, reason);
    error->spec = -1;
    return status;
}

static bool is_logarithm(pwu_function function)
{
    return function == PWU_FUNCTION_LOG || function == PWU_FUNCTION_LN;
}

static pwu_dd ln_of_base(pwu_function function)
{
    return function == PWU_FUNCTION_LOG ? PWU_DD_LN10 : pwu_dd_from(1.0);
}

static double to_double(pwu_rational a)
{
    return a.denominator == 1 ? (double)a.numerator : pwu_dd_from_rational(a).high;
}

/* NaN if the scale does not fit, which the last check of the converter catches. */
static double rounded(const pwu_scale *scale)
{
    double value;
    return pwu_scale_round(scale, &value) ? value : NAN;
}

static side side_of(const pwu_reading *reading)
{
    double factor = reading->spanning ? rounded(&reading->product.scale) : 1.0;
    return (side){pwu_reading_function(reading), reading->negative ? -factor : factor,
                  pwu_reading_argument(reading)};
}

/* Finds the power, other than 0, that gives `from` the dimensions of `to`. */
static bool find_power(const pwu_product *from, const pwu_product *to,
                       pwu_rational *power)
{
    if (from->present != to->present)
        return false;
    for (uint64_t rest = from->present; rest != 0; rest &= rest - 1) {
        int factor = pwu_first_factor(rest);
        pwu_rational quotient;
        if (!pwu_rational_multiply(to->exponents[factor],
                                   pwu_rational_invert(from->exponents[factor]),
                                   &quotient) ||
            (rest != from->present && !pwu_rational_equal(quotient, *power)))
            return false;
        *power = quotient;
    }
    return true;
}

/* z = (power / k') * log(ratio * v), where ln v is linear in y or in log y. */
static void to_logarithm(pwu_converter *c, side from, side to, const relation *inner)
{
    pwu_dd slope =
        pwu_dd_divide(pwu_dd_from_rational(inner->power),
                      pwu_dd_multiply(pwu_dd_from(to.factor), ln_of_base(to.function)));
    pwu_dd ln_v_per_y =
        is_logarithm(from.function)
            ? pwu_dd_multiply(pwu_dd_from(from.factor), ln_of_base(from.function))
            : ln_of_base(to.function);
    c->before = is_logarithm(from.function) ? PWU_FUNCTION_NONE : (int32_t)to.function;
    c->scale = pwu_dd_multiply(slope, ln_v_per_y).high;
    c->offset = pwu_dd_multiply(slope, pwu_scale_ln(&inner->ratio)).high + 0.0;
}

/* Sets the converter to give w, the value in the inner unit of the target. */
static void to_inner(pwu_converter *c, side from, const relation *inner)
{
    c->power = to_double(inner->power);
    if (is_logarithm(from.function)) {
        /* (ratio * base**(k * y)) ** power = (ratio**(1 / k) * base**y) ** (k * power)
         */
        c->before =
            from.function == PWU_FUNCTION_LOG ? PWU_FUNCTION_EXP10 : PWU_FUNCTION_EXP;
        c->power *= from.factor;
        c->scale = from.factor == 1.0
                       ? rounded(&inner->ratio)
                       : exp(pwu_scale_ln(&inner->ratio).high / from.factor);
        return;
    }
    c->scale = rounded(&inner->ratio);
    if (from.function == PWU_FUNCTION_EXP) {
        c->before = PWU_FUNCTION_LN;
        c->offset = c->scale * log(from.factor);
    }
}

static void set_formula(pwu_converter *c, side from, side to, const relation *inner)
{
    bool same_power = pwu_rational_equal(inner->power, pwu_integer(1));
    bool plain_logarithm =
        from.function == PWU_FUNCTION_NONE && (!same_power || to.factor != 1.0);

    if (is_logarithm(to.function) && (is_logarithm(from.function) || plain_logarithm)) {
        to_logarithm(c, from, to, inner);
    } else if (from.function == PWU_FUNCTION_EXP && to.function == PWU_FUNCTION_EXP &&
               same_power) {
        c->power = rounded(&inner->ratio);
        c->scale = from.factor * pow(to.factor, -1.0 / c->power);
    } else if (is_logarithm(from.function) && to.function == PWU_FUNCTION_NONE &&
               (from.factor != 1.0 || !same_power)) {
        /* The exponential comes last: base**y alone could overflow. */
        to_logarithm(c, from, (side){from.function, 1.0, to.inner}, inner);
        c->after =
            from.function == PWU_FUNCTION_LOG ? PWU_FUNCTION_EXP10 : PWU_FUNCTION_EXP;
    } else {
        to_inner(c, from, inner);
        c->after = (int32_t)to.function;
        if (is_logarithm(to.function))
            c->power /= to.factor;
        else if (to.function == PWU_FUNCTION_EXP)
            c->offset -= log(to.factor);
    }
}

/* The formula has room for a factor on exp only if the rest is linear. */
static bool formula_can_hold(side exponential, side other, pwu_rational power)
{
    return exponential.function != PWU_FUNCTION_EXP || exponential.factor == 1.0 ||
           (!(exponential.factor < 0) && !is_logarithm(other.function) &&
            pwu_rational_equal(power, pwu_integer(1)));
}

/* Whether pywcs's formula, without before and after, was made for these two. */
static bool is_classic(side from, side to)
{
    return (from.function == to.function ||
            (is_logarithm(from.function) && is_logarithm(to.function))) &&
           from.factor == to.factor;
}

static pwu_status fail_on_mismatch(side from, side to, const pwu_opaque_table *table,
                                   pwu_error *error)
{
    uint64_t differing = pwu_differing_factors(from.inner, to.inner);
    bool by_function = differing == 0;
    for (int i = 0; i < table->count; i++)
        by_function |= differing >> (PWU_BASE_DIMENSIONS + i) & 1 &&
                       table->entries[i].function != NULL;
    return by_function ? fail(error, PWU_INCOMPATIBLE_FUNCTIONS, "the functions differ")
                       : fail(error, PWU_INCOMPATIBLE_UNITS, "the dimensions differ");
}

static pwu_status relate(pwu_converter *converter, const pwu_reading *have,
                         const pwu_reading *want, const pwu_opaque_table *table,
                         unsigned flags, pwu_error *error)
{
    side from = side_of(have), to = side_of(want);
    if ((have->spanning == NULL) != (want->spanning == NULL) && !have->negative &&
        !want->negative && pwu_differing_factors(&have->product, &want->product) == 0) {
        /* The same function on both sides, though it spans only one. */
        from = (side){PWU_FUNCTION_NONE, 1.0, &have->product};
        to = (side){PWU_FUNCTION_NONE, 1.0, &want->product};
    }

    relation inner = {from.inner->scale, pwu_integer(1)};
    bool conforms =
        flags & PWU_NONLINEAR
            ? find_power(from.inner, to.inner, &inner.power)
            : pwu_differing_factors(from.inner, to.inner) == 0 && is_classic(from, to);
    if (!conforms || !formula_can_hold(from, to, inner.power) ||
        !formula_can_hold(to, from, inner.power))
        return fail_on_mismatch(from, to, table, error);
    if (!pwu_scale_accumulate(&inner.ratio, &to.inner->scale,
                              pwu_rational_negate(pwu_rational_invert(inner.power))))
        return fail(error, PWU_LIMIT_EXCEEDED, "an exponent is too large to hold");

    set_formula(converter, from, to, &inner);
    if (!isnormal(converter->scale) || !isfinite(converter->offset) ||
        !isnormal(converter->power))
        return fail(error, PWU_BAD_MULTIPLIER,
                    "the scale is beyond the range of float64");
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
        status = relate(converter, &from, &to, &table, flags, error);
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
