/* The public functions as pointers, which one extension module lends to another. */
#ifndef PWU_FUNCTION_TABLE_H
#define PWU_FUNCTION_TABLE_H

#include "pywcsunits.h"

#define PWU_FUNCTION_TABLE_NAME "pywcsunits._binding.core.function_table"

typedef struct {
    pwu_status (*converter_init)(pwu_converter *, const char *, const char *, unsigned,
                                 pwu_error *);
    pwu_status (*parse)(pwu_unit *, const char *, unsigned, pwu_error *);
    pwu_status (*translate)(char *, size_t, const char *, unsigned, pwu_error *);
    const char *(*status_text)(pwu_status);
    void (*convert_f64)(const pwu_converter *, const double *, double *, size_t);
    void (*convert_f32)(const pwu_converter *, const float *, float *, size_t);
    void (*convert_strided_f64)(const pwu_converter *, const void *, ptrdiff_t, void *,
                                ptrdiff_t, size_t);
    void (*convert_strided_f32)(const pwu_converter *, const void *, ptrdiff_t, void *,
                                ptrdiff_t, size_t);
    double (*convert_scalar)(const pwu_converter *, double);
    void (*set_num_threads)(int);
    int (*get_num_threads)(void);
    void (*program_f64)(const pwu_program *, const void *, ptrdiff_t, void *, ptrdiff_t,
                        size_t);
    void (*program_f32)(const pwu_program *, const void *, ptrdiff_t, void *, ptrdiff_t,
                        size_t);
    double (*program_scalar)(const pwu_program *, double);
} pwu_function_table;

static inline const pwu_function_table *pwu_functions(void)
{
    static const pwu_function_table table = {
        .converter_init = pwu_converter_init,
        .parse = pwu_parse,
        .translate = pwu_translate,
        .status_text = pwu_status_text,
        .convert_f64 = pwu_convert_f64,
        .convert_f32 = pwu_convert_f32,
        .convert_strided_f64 = pwu_convert_strided_f64,
        .convert_strided_f32 = pwu_convert_strided_f32,
        .convert_scalar = pwu_convert_scalar,
        .set_num_threads = pwu_set_num_threads,
        .get_num_threads = pwu_get_num_threads,
        .program_f64 = pwu_program_convert_f64,
        .program_f32 = pwu_program_convert_f32,
        .program_scalar = pwu_program_convert_scalar,
    };
    return &table;
}

#endif
