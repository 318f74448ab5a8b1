/* A specification as counted bytes, and the report of a fault in one. Bindings
 * pass counted bytes, so that a NUL is refused instead of ending the text. */
#ifndef PWU_SPEC_H
#define PWU_SPEC_H

#include <stdbool.h>

#include "pywcsunits.h"

/* A private flag, for the strings that a binding writes out of looser text. It adds
 * to both dialects' units: decimal numbers as factors, 'quoted' opaque symbols,
 * functions anywhere, and a leading minus sign on a function. It has no aliases. */
#define PWU_EXTENDED 0x40000000u
#define PWU_MAX_EXTENDED_LENGTH (16 * PWU_MAX_LENGTH)

typedef struct {
    const char *text;
    size_t length;
} pwu_spec;

/* Unlike <ctype.h>, these ignore the locale. */
static inline bool pwu_is_digit(int c) { return c >= '0' && c <= '9'; }
static inline bool pwu_is_letter(int c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; }

/* Stops counting once the length is over the limit. */
pwu_spec pwu_spec_from_string(const char *string);

/* Checks the pointer, the length and the flags, and resets *error. */
pwu_status pwu_spec_check(pwu_spec spec, unsigned flags, pwu_error *error);

/* Fills in *error and returns status. */
pwu_status pwu_fail(pwu_error *error, pwu_status status, size_t position, size_t length,
                    const char *reason);

/* As the public functions of like names; error is never NULL. */
pwu_status pwu_converter_from_specs(pwu_converter *converter, pwu_spec have,
                                    pwu_spec want, unsigned flags, pwu_error *error);
pwu_status pwu_translate_spec(char *out, size_t size, size_t *written, pwu_spec spec,
                              unsigned flags, pwu_error *error);

#endif
