/* A libFuzzer target. The input is a byte of flags, have, a tab and want. */
#undef NDEBUG
#include <assert.h>
#include <math.h>
#include <string.h>

#include "units/spec.h"

static pwu_status relate(pwu_converter *c, pwu_spec have, pwu_spec want, unsigned flags)
{
    pwu_error error;
    pwu_status status = pwu_converter_from_specs(c, have, want, flags, &error);
    assert(status != PWU_INTERNAL_ERROR && error.status == (int)status && error.reason);
    assert(error.position + error.length <= (error.spec == 1 ? want : have).length);
    if (status == PWU_OK)
        assert(isnormal(c->scale) && isfinite(c->offset) && isnormal(c->power));
    return status;
}

static bool is_identity(const pwu_converter *c)
{
    return c->scale == 1.0 && c->offset == 0.0 && c->power == 1.0;
}

static void check_translation(pwu_spec spec, unsigned flags)
{
    static char once[PWU_TRANSLATION_SIZE], twice[PWU_TRANSLATION_SIZE];
    pwu_spec translated = {once, 0}, again = {twice, 0};
    pwu_converter c;
    pwu_error error;
    bool readable = relate(&c, spec, spec, flags) == PWU_OK;
    assert(!readable || is_identity(&c));

    if (pwu_translate_spec(once, sizeof once, &translated.length, spec, flags,
                           &error)) {
        assert(!readable);
    } else if (readable && translated.length <= PWU_MAX_LENGTH) {
        assert(relate(&c, spec, translated, flags) == PWU_OK && is_identity(&c));
        assert(!pwu_translate_spec(twice, sizeof twice, &again.length, translated,
                                   flags, &error));
        assert(again.length == translated.length && !memcmp(once, twice, again.length));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    unsigned flags = (data[0] & 0x3fu) | (data[0] & 0x40u ? PWU_EXTENDED : 0);
    if (flags & PWU_EXTENDED)
        flags &= ~PWU_DIALECT_FITS;
    const char *text = (const char *)data + 1, *end = (const char *)data + size;
    const char *tab = memchr(text, '\t', size - 1);
    pwu_spec have = {text, (size_t)((tab ? tab : end) - text)};
    pwu_spec want = tab ? (pwu_spec){tab + 1, (size_t)(end - tab - 1)} : have;
    if (!(flags & PWU_EXTENDED))
        check_translation(have, flags);

    pwu_converter forth, back;
    if (relate(&forth, have, want, flags) == PWU_OK &&
        !(flags & (PWU_NONLINEAR | PWU_EXTENDED)) &&
        relate(&back, want, have, flags) == PWU_OK)
        assert(fabs(forth.scale * back.scale - 1) < 1e-15 &&
               fabs(forth.power * back.power - 1) < 1e-15);
    return 0;
}
