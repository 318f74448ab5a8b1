/* The unit-fix translator: "JY / BEAM" to "Jy/beam". The lexer looks words up in
 * the same way, so a converter is built without a translated copy, and errors
 * point into the text as the caller wrote it. */
#include <string.h>

#include "lexer.h"

typedef struct {
    char *text;
    size_t size;
    size_t length; /* keeps counting when the buffer is full */
} output;

static void append(output *out, const char *text, size_t length)
{
    if (out->length + length < out->size)
        memcpy(out->text + out->length, text, length);
    out->length += length;
}

static bool is_one_of(char c, const char *set) { return c != '\0' && strchr(set, c); }

/* Whether the blanks from start to end carry meaning. They have text on both sides. */
static bool keeps_blank(pwu_spec spec, size_t start, size_t end)
{
    char before = spec.text[start - 1], after = spec.text[end];
    /* Closing up "m2 3" or "m(1 .5)" would make a new number out of an error. */
    if (pwu_is_digit(after))
        return pwu_is_digit(before) || before == '.';
    if (after == '.')
        return pwu_is_digit(before) && end + 1 < spec.length &&
               pwu_is_digit(spec.text[end + 1]);
    if (is_one_of(before, "*/^.+-([") || is_one_of(after, "*/^+-)]"))
        return false;
    return after != '(' || !pwu_opens_exponent(spec, end);
}

static pwu_status append_word(output *out, const char *text, size_t length,
                              unsigned flags)
{
    pwu_word word;
    pwu_status status = pwu_find_word(text, length, flags, &word);
    if (status == PWU_OK) {
        append(out, text, word.prefix_length);
        append(out, word.stem, strlen(word.stem));
    } else {
        append(out, text, length);
    }
    return status == PWU_UNSAFE_TRANSLATION ? status : PWU_OK;
}

static pwu_status translate(output *out, pwu_spec spec, unsigned flags,
                            pwu_error *error)
{
    bool bracketed = false, after_function = false;
    for (size_t start = 0, end; start < spec.length; start = end) {
        const char *text = spec.text + start;
        end = start + 1;
        if (pwu_is_letter(*text)) {
            while (end < spec.length && pwu_is_letter(spec.text[end]))
                end++;
            if (append_word(out, text, end - start, flags))
                return pwu_fail(error, PWU_UNSAFE_TRANSLATION, start, end - start,
                                "ambiguous unit");
        } else if (*text == ' ') {
            while (spec.text[end] == ' ') /* the text does not end in a blank */
                end++;
            bool opens_argument = after_function && spec.text[end] == '(';
            if (start > 0 && !opens_argument && keeps_blank(spec, start, end))
                append(out, " ", 1);
        } else {
            bracketed = bracketed || (*text == '[' && out->length == 0);
            if (*text == ']' && bracketed)
                end = spec.length; /* what follows is a comment */
            append(out, text, end - start);
        }
        after_function = pwu_find_function(text, end - start, flags) != NULL;
    }
    return PWU_OK;
}

pwu_status pwu_translate_spec(char *out, size_t size, size_t *written, pwu_spec spec,
                              unsigned flags, pwu_error *error)
{
    output result = {out, size, 0};
    pwu_status status = pwu_spec_check(spec, flags, error);
    if (status == PWU_OK) {
        spec.length = pwu_trimmed_length(spec, flags);
        status = translate(&result, spec, flags, error);
    }
    if (status == PWU_OK && result.length >= size)
        status =
            pwu_fail(error, PWU_LIMIT_EXCEEDED, 0, 0, "the output buffer is too small");
    *written = status == PWU_OK ? result.length : 0;
    if (size > 0)
        out[*written] = '\0';
    return status;
}

pwu_status pwu_translate(char *out, size_t size, const char *spec, unsigned flags,
                         pwu_error *error)
{
    size_t written;
    pwu_error ignored;
    return pwu_translate_spec(out, size, &written, pwu_spec_from_string(spec), flags,
                              error ? error : &ignored);
}
