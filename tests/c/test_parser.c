#include <locale.h>

#include "check.h"
#include "pywcsunits.h"
#include "units/vocabulary.h"

static void converters_have_exact_terms(void)
{
    static const struct {
        const char *have, *want;
        unsigned flags;
        double scale, offset, power;
    } cases[] = {
        {"km/s", "m/s", 0, 1000, 0, 1},
        {"JY/BEAM", "mJy/beam", 0, 1000, 0, 1},
        {"nm", "Angstrom", 0, 10, 0, 1},
        {"cm3", "m3", 0, 1e-6, 0, 1},
        {"10**23 h", "h", 0, 1e23, 0, 1},
        {"Ym13", "Zm13", 0, 1e39, 0, 1},
        {"deg", "arcsec", 0, 3600, 0, 1},
        {"sqrt(h)", "s(.5)", 0, 60, 0, 1},
        {"KM/H", "M/S", PWU_TRANSLATE_S | PWU_TRANSLATE_H, 1000.0 / 3600.0, 0, 1},
        {"mS", "S", PWU_DIALECT_FITS, 1e-3, 0, 1},
        {"km sin(deg)", "sin(deg) m", 0, 1000, 0, 1},
        {"ln(MHz)", "log(Hz)", 0, 0.4342944819032518, 6, 1},
        {"exp(ms)", "exp(s)", 0, 1, 0, 1e-3},
    };
    for (size_t i = 0; i < PWU_COUNT_OF(cases); i++) {
        pwu_converter c;
        pwu_error error;
        CHECK(pwu_converter_init(&c, cases[i].have, cases[i].want, cases[i].flags,
                                 &error) == PWU_OK);
        CHECK(error.status == PWU_OK && error.reason != NULL);
        CHECK(c.scale == cases[i].scale && c.offset == cases[i].offset &&
              c.power == cases[i].power);
    }
}

static void errors_have_a_status_and_a_place(void)
{
    static const struct {
        const char *have, *want;
        pwu_status status;
        int spec;
        size_t position;
    } cases[] = {
        {"100m", "m", PWU_BAD_MULTIPLIER, 0, 0},
        {"Ym13", "ym13", PWU_BAD_MULTIPLIER, -1, 0},
        {"m", "m/", PWU_DANGLING_OPERATOR, 1, 1},
        {"m xyz", "m", PWU_BAD_INITIAL_SYMBOL, 0, 2},
        {"m log(s)", "m", PWU_FUNCTION_CONTEXT, 0, 2},
        {"km/secs", "m", PWU_BAD_EXPON_SYMBOL, 0, 3},
        {"[m", "m", PWU_UNBALANCED_BRACKET, 0, 0},
        {"m)", "m", PWU_UNBALANCED_PARENTHESIS, 0, 1},
        {"m//s", "m", PWU_CONSECUTIVE_OPERATORS, 0, 2},
        {"m", NULL, PWU_INTERNAL_ERROR, 1, 0},
        {"m", "s", PWU_INCOMPATIBLE_UNITS, -1, 0},
        {"log(m)", "m", PWU_INCOMPATIBLE_FUNCTIONS, -1, 0},
        {"KM/S", "m/s", PWU_UNSAFE_TRANSLATION, 0, 3},
        {"m99999999999999999999", "m", PWU_LIMIT_EXCEEDED, 0, 1},
    };
    for (size_t i = 0; i < PWU_COUNT_OF(cases); i++) {
        pwu_converter c;
        pwu_error error;
        CHECK(pwu_converter_init(&c, cases[i].have, cases[i].want, 0, &error) ==
              cases[i].status);
        CHECK(error.status == (int)cases[i].status && error.spec == cases[i].spec);
        CHECK(error.position == cases[i].position && strlen(error.reason) > 0);
        CHECK(isnan(pwu_convert_scalar(&c, 1.0)));
        CHECK(pwu_converter_init(&c, cases[i].have, cases[i].want, 0, NULL) ==
              cases[i].status);
    }
}

static void parse_gives_scale_function_and_exponents(void)
{
    pwu_unit unit;
    CHECK(pwu_parse(&unit, "log(km(3/2) sin(deg)/h)", 0, NULL) == PWU_OK);
    CHECK_CLOSE(unit.scale, sqrt(1e9) / 3600, 2);
    CHECK(unit.function == PWU_FUNCTION_LOG && unit.opaque == 1);
    CHECK(pwu_rational_equal(unit.exponents[PWU_LENGTH], (pwu_rational){3, 2}));
    CHECK(pwu_rational_equal(unit.exponents[PWU_TIME], (pwu_rational){-1, 1}));
    CHECK(pwu_rational_equal(unit.exponents[PWU_MAX_DIMENSIONS - 1],
                             (pwu_rational){0, 1}));
    CHECK(pwu_parse(&unit, "m", 1u << 20, NULL) == PWU_INTERNAL_ERROR &&
          isnan(unit.scale));
}

static void translate_respects_the_size_of_its_buffer(void)
{
    char out[8];
    CHECK(pwu_translate(out, 8, " JY / BEAM", 0, NULL) == PWU_OK &&
          strcmp(out, "Jy/beam") == 0);
    CHECK(pwu_translate(out, 7, "JY/BEAM", 0, NULL) == PWU_LIMIT_EXCEEDED &&
          out[0] == '\0');
    CHECK(pwu_translate(NULL, 0, "m", 0, NULL) == PWU_LIMIT_EXCEEDED);
}

static void the_longest_translation_fits_the_stated_size(void)
{
    static char spec[PWU_MAX_LENGTH + 2], out[PWU_TRANSLATION_SIZE];
    for (size_t i = 0; i < PWU_MAX_LENGTH; i++)
        spec[i] = "ph*"[i % 3];
    CHECK(pwu_translate(out, sizeof out, spec, 0, NULL) == PWU_OK);
    spec[PWU_MAX_LENGTH] = 'h';
    CHECK(pwu_translate(out, sizeof out, spec, 0, NULL) == PWU_LIMIT_EXCEEDED);
}

/* Fails if a table is out of order, which hides rows from the search. */
static void every_name_in_the_vocabulary_is_found(void)
{
    const char *name;
    pwu_word word;
    for (size_t i = 0; (name = pwu_vocabulary_name(i)) != NULL; i++)
        CHECK((pwu_find_word(name, strlen(name), 0, &word) == PWU_OK ||
               pwu_find_word(name, strlen(name), PWU_DIALECT_FITS, &word) == PWU_OK) &&
              word.prefix_length == 0);
}

static void status_text_is_never_null(void)
{
    CHECK(strcmp(pwu_status_text(PWU_UNBALANCED_BRACKET), "Unbalanced bracket") == 0);
    CHECK(strcmp(pwu_status_text((pwu_status)14), "Unknown status") == 0);
}

int main(void)
{
    setlocale(LC_ALL, "");
    RUN(converters_have_exact_terms);
    RUN(errors_have_a_status_and_a_place);
    RUN(parse_gives_scale_function_and_exponents);
    RUN(translate_respects_the_size_of_its_buffer);
    RUN(the_longest_translation_fits_the_stated_size);
    RUN(every_name_in_the_vocabulary_is_found);
    RUN(status_text_is_never_null);
    return finish("parser");
}
