#include "spec.h"

#include "compiler.h"

#define KNOWN_FLAGS                                                                    \
    (PWU_TRANSLATE_S | PWU_TRANSLATE_H | PWU_TRANSLATE_D | PWU_DIALECT_FITS |          \
     PWU_CODATA2022 | PWU_NONLINEAR | PWU_EXTENDED)

/* The first twelve are the phrases of the pywcs manual. */
static const char *const STATUS_TEXT[] = {
    [PWU_OK] = "Success",
    [PWU_BAD_MULTIPLIER] = "Invalid numeric multiplier",
    [PWU_DANGLING_OPERATOR] = "Dangling binary operator",
    [PWU_BAD_INITIAL_SYMBOL] = "Invalid symbol in INITIAL context",
    [PWU_FUNCTION_CONTEXT] = "Function in invalid context",
    [PWU_BAD_EXPON_SYMBOL] = "Invalid symbol in EXPON context",
    [PWU_UNBALANCED_BRACKET] = "Unbalanced bracket",
    [PWU_UNBALANCED_PARENTHESIS] = "Unbalanced parenthesis",
    [PWU_CONSECUTIVE_OPERATORS] = "Consecutive binary operators",
    [PWU_INTERNAL_ERROR] = "Internal parser error",
    [PWU_INCOMPATIBLE_UNITS] = "Non-conformant unit specifications",
    [PWU_INCOMPATIBLE_FUNCTIONS] = "Non-conformant functions",
    [PWU_UNSAFE_TRANSLATION] = "Potentially unsafe translation",
    [PWU_LIMIT_EXCEEDED] = "Limit exceeded",
};

const char *pwu_status_text(pwu_status status)
{
    return (size_t)status < PWU_COUNT_OF(STATUS_TEXT) ? STATUS_TEXT[status]
                                                      : "Unknown status";
}

pwu_status pwu_fail(pwu_error *error, pwu_status status, size_t position, size_t length,
                    const char *reason)
{
    *error = (pwu_error){.status = (int32_t)status,
                         .position = position,
                         .length = length,
                         .reason = reason};
    return status;
}

pwu_spec pwu_spec_from_string(const char *string)
{
    size_t length = 0;
    while (string != NULL && length <= PWU_MAX_LENGTH && string[length] != '\0')
        length++;
    return (pwu_spec){string, length};
}

pwu_status pwu_spec_check(pwu_spec spec, unsigned flags, pwu_error *error)
{
    if (spec.text == NULL)
        return pwu_fail(error, PWU_INTERNAL_ERROR, 0, 0, "the specification is NULL");
    if (flags & ~KNOWN_FLAGS)
        return pwu_fail(error, PWU_INTERNAL_ERROR, 0, 0, "unknown flag");
    if (spec.length > (flags & PWU_EXTENDED ? PWU_MAX_EXTENDED_LENGTH : PWU_MAX_LENGTH))
        return pwu_fail(error, PWU_LIMIT_EXCEEDED, PWU_MAX_LENGTH, 1,
                        "a specification holds at most 4096 bytes");
    *error = (pwu_error){.reason = ""};
    return PWU_OK;
}
