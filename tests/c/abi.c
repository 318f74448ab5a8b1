/* The released ABI, which later releases may only add to. If this file stops
 * compiling, the header is wrong. */
#include "pywcsunits.h"

#define FROZEN(condition) _Static_assert(condition, #condition)
#define SIGNATURE(name, result, ...)                                                   \
    FROZEN(_Generic(&name, result (*)(__VA_ARGS__): 1, default: 0))

SIGNATURE(pwu_converter_init, pwu_status, pwu_converter *, const char *, const char *,
          unsigned, pwu_error *);
SIGNATURE(pwu_parse, pwu_status, pwu_unit *, const char *, unsigned, pwu_error *);
SIGNATURE(pwu_translate, pwu_status, char *, size_t, const char *, unsigned,
          pwu_error *);
SIGNATURE(pwu_status_text, const char *, pwu_status);
SIGNATURE(pwu_convert_f64, void, const pwu_converter *, const double *, double *,
          size_t);
SIGNATURE(pwu_convert_f32, void, const pwu_converter *, const float *, float *, size_t);
SIGNATURE(pwu_convert_strided_f64, void, const pwu_converter *, const void *, ptrdiff_t,
          void *, ptrdiff_t, size_t);
SIGNATURE(pwu_convert_strided_f32, void, const pwu_converter *, const void *, ptrdiff_t,
          void *, ptrdiff_t, size_t);
SIGNATURE(pwu_convert_scalar, double, const pwu_converter *, double);
SIGNATURE(pwu_set_num_threads, void, int);
SIGNATURE(pwu_get_num_threads, int, void);

FROZEN(sizeof(pwu_converter) == 64 && offsetof(pwu_converter, offset) == 8);
FROZEN(offsetof(pwu_converter, power) == 16 && offsetof(pwu_converter, before) == 24);
FROZEN(offsetof(pwu_converter, after) == 28);
FROZEN(sizeof(pwu_rational) == 16 && offsetof(pwu_rational, denominator) == 8);
FROZEN(sizeof(pwu_unit) == 448 && offsetof(pwu_unit, function) == 8);
FROZEN(offsetof(pwu_unit, opaque) == 12 && offsetof(pwu_unit, exponents) == 16);
#if SIZE_MAX == UINT64_MAX
FROZEN(sizeof(pwu_error) == 64 && offsetof(pwu_error, spec) == 4);
FROZEN(offsetof(pwu_error, position) == 8 && offsetof(pwu_error, length) == 16);
FROZEN(offsetof(pwu_error, reason) == 24);
#endif

FROZEN(sizeof(pwu_program) == 2048);
FROZEN(PWU_TRANSLATE_S == 1 && PWU_TRANSLATE_H == 2 && PWU_TRANSLATE_D == 4);
FROZEN(PWU_DIALECT_FITS == 8 && PWU_CODATA2022 == 16 && PWU_NONLINEAR == 32);
FROZEN(PWU_FUNCTION_LOG == 1 && PWU_FUNCTION_LN == 2 && PWU_FUNCTION_EXP == 3 &&
       PWU_FUNCTION_EXP10 == 4);
FROZEN(PWU_MASS == 0 && PWU_ANGLE == 7 && PWU_CRAB == 16 && PWU_MAX_DIMENSIONS == 24);
FROZEN(PWU_OK == 0 && PWU_LIMIT_EXCEEDED == 13 && PWU_TRANSLATION_SIZE == 12289);
