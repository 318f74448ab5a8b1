/* pywcsunits: conversion between FITS units.
 *
 * Units follow Greisen & Calabretta 2002, A&A 395, 1061 ("Paper I"), section 4.
 *
 * Every function is re-entrant, may be called from any thread, and keeps no
 * pointer to its arguments. None prints, exits, allocates or consults the
 * locale. Reading a specification takes up to 64 KB of stack.
 *
 * The structs and the values of the constants never change. Reserved members
 * are set to zero.
 */
#ifndef PYWCSUNITS_H
#define PYWCSUNITS_H

#include <stddef.h>
#include <stdint.h>

#if defined(PWU_BUILD_SHARED) && defined(__GNUC__)
#define PWU_API __attribute__((visibility("default")))
#else
#define PWU_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

#define PWU_VERSION "0.1.0"

/* Input beyond a limit is refused with PWU_LIMIT_EXCEEDED. So is an exponent
 * whose numerator or denominator needs more than 63 bits. */
#define PWU_MAX_LENGTH 4096 /* bytes in a specification */
#define PWU_MAX_DEPTH 32    /* levels of parentheses */
#define PWU_MAX_OPAQUE 32   /* distinct factors like sin(deg) in a conversion */

/* A buffer of this size holds any result of pwu_translate. */
#define PWU_TRANSLATION_SIZE (3 * PWU_MAX_LENGTH + 1)

typedef enum pwu_status {
    PWU_OK = 0,
    PWU_BAD_MULTIPLIER = 1, /* also a scale outside the normal range of double */
    PWU_DANGLING_OPERATOR = 2,
    PWU_BAD_INITIAL_SYMBOL = 3,
    PWU_FUNCTION_CONTEXT = 4,
    PWU_BAD_EXPON_SYMBOL = 5,
    PWU_UNBALANCED_BRACKET = 6,
    PWU_UNBALANCED_PARENTHESIS = 7,
    PWU_CONSECUTIVE_OPERATORS = 8,
    PWU_INTERNAL_ERROR = 9, /* also a NULL specification or an unknown flag */
    PWU_INCOMPATIBLE_UNITS = 10,
    PWU_INCOMPATIBLE_FUNCTIONS = 11,
    PWU_UNSAFE_TRANSLATION = 12,
    PWU_LIMIT_EXCEEDED = 13
} pwu_status;

/* Flags, combined with |. Without any, a specification is read as pywcs reads
 * it, and a bare S, H or D is PWU_UNSAFE_TRANSLATION. */
#define PWU_TRANSLATE_S 0x1u  /* S is the second, not the siemens */
#define PWU_TRANSLATE_H 0x2u  /* H is the hour, not the henry */
#define PWU_TRANSLATE_D 0x4u  /* D is the day, not the debye */
#define PWU_DIALECT_FITS 0x8u /* accept Paper I, section 4, and nothing else */
#define PWU_CODATA2022                                                                 \
    0x10u                   /* IAU 2012/2015 and CODATA 2022, not Paper I's constants */
#define PWU_NONLINEAR 0x20u /* also convert Hz to log(Hz), m to m**2 and the like */

typedef enum pwu_function {
    PWU_FUNCTION_NONE = 0,
    PWU_FUNCTION_LOG = 1, /* to base 10 */
    PWU_FUNCTION_LN = 2,
    PWU_FUNCTION_EXP = 3,
    PWU_FUNCTION_EXP10 = 4 /* 10 ** x; only in a converter */
} pwu_function;

/* Indices of pwu_unit.exponents, each with the unit that has scale 1. */
typedef enum pwu_dimension {
    PWU_MASS = 0,               /* kg */
    PWU_LENGTH = 1,             /* m */
    PWU_TIME = 2,               /* s */
    PWU_CURRENT = 3,            /* A */
    PWU_TEMPERATURE = 4,        /* K */
    PWU_AMOUNT = 5,             /* mol */
    PWU_LUMINOUS_INTENSITY = 6, /* cd */
    PWU_ANGLE = 7,              /* rad */
    PWU_COUNT = 8,              /* count, photon, adu */
    PWU_PIXEL = 9,              /* pixel */
    PWU_VOXEL = 10,             /* voxel */
    PWU_BIN = 11,               /* bin, chan */
    PWU_BEAM = 12,              /* beam */
    PWU_BIT = 13,               /* bit */
    PWU_MAGNITUDE = 14,         /* mag */
    PWU_SOLAR = 15,             /* Sun */
    PWU_CRAB = 16               /* Crab */
} pwu_dimension;

#define PWU_MAX_DIMENSIONS 24 /* those without a name above have exponent 0 */

/* A fraction in lowest terms; the denominator is positive. */
typedef struct pwu_rational {
    int64_t numerator;
    int64_t denominator;
} pwu_rational;

/* Why and where a call failed. */
typedef struct pwu_error {
    int32_t status;     /* a pwu_status */
    int32_t spec;       /* 0: have, or the only one; 1: want; -1: the pair */
    size_t position;    /* offset of the offending bytes in that specification */
    size_t length;      /* their number; 0 if the fault is at no one place */
    const char *reason; /* a static phrase, never NULL */
    uint64_t reserved[4];
} pwu_error;

/* The meaning of a specification: function(scale * base units ** exponents). */
typedef struct pwu_unit {
    double scale;
    int32_t function; /* the pwu_function that spans the whole specification */
    int32_t opaque;   /* factors like sin(deg), which exponents cannot show */
    pwu_rational exponents[PWU_MAX_DIMENSIONS];
    uint64_t reserved[6];
} pwu_unit;

/* The conversion after((scale * before(x) + offset) ** power). It owns nothing:
 * copy it, and share it between threads, freely. */
typedef struct pwu_converter {
    double scale;
    double offset;
    double power;
    int32_t before; /* a pwu_function; NONE without PWU_NONLINEAR */
    int32_t after;  /* likewise */
    uint64_t reserved[4];
} pwu_converter;

/* Any conversion whose facts are single numbers, as planned in Python: see
 * pwu_program_from_python in capi.pxd. It owns nothing: copy it, and share it between
 * threads, freely. Its contents are private to one version of the library. One that
 * is all zero turns every value into NaN. */
typedef struct pwu_program {
    uint64_t contents[256];
} pwu_program;

/* Finds the conversion from one unit to another.
 *
 * Given:    have, want  NUL-terminated specifications
 *           flags       see above
 * Returned: converter   on failure, one that turns every value into NaN
 *           error       may be NULL; written on success too
 * Status:   any pwu_status
 *
 * A scale that is a power of ten or a ratio of small integers is correctly
 * rounded, and any other is within 2 ulp. */
PWU_API pwu_status pwu_converter_init(pwu_converter *converter, const char *have,
                                      const char *want, unsigned flags,
                                      pwu_error *error);

/* Reads one specification.
 *
 * Given:    spec   a NUL-terminated specification
 *           flags  see above
 * Returned: unit   on failure, dimensionless with a scale of NaN
 *           error  may be NULL; written on success too
 * Status:   any pwu_status but the two PWU_INCOMPATIBLE ones */
PWU_API pwu_status pwu_parse(pwu_unit *unit, const char *spec, unsigned flags,
                             pwu_error *error);

/* Replaces aliases by standard names and drops the blanks that do not multiply:
 * "JY / BEAM" becomes "Jy/beam". It does not check the syntax, and copies what
 * it does not know.
 *
 * Given:    size   the size of out in bytes
 *           spec   a NUL-terminated specification that does not overlap out
 *           flags  see above
 * Returned: out    NUL-terminated unless size is 0; empty on failure
 *           error  may be NULL; written on success too
 * Status:   PWU_OK, PWU_UNSAFE_TRANSLATION, PWU_INTERNAL_ERROR, or
 *           PWU_LIMIT_EXCEEDED (also when out is too small) */
PWU_API pwu_status pwu_translate(char *out, size_t size, const char *spec,
                                 unsigned flags, pwu_error *error);

/* Returns a static phrase for a status, never NULL. */
PWU_API const char *pwu_status_text(pwu_status status);

/* Convert n adjacent values.
 *
 * Given:    converter, in, n  in and out may be NULL if n is 0
 * Returned: out               may be in, or overlap it in any way
 *
 * The arithmetic is done in double, and a float is rounded once. A scale and an
 * offset are never fused. Results do not depend on the number of threads, nor on
 * the instruction set, but for the last bit of log10 and 10 ** x on a CPU without
 * fused multiply-add. Large arrays are shared with a pool of threads; floating-point
 * exceptions are raised in the calling thread. */
PWU_API void pwu_convert_f64(const pwu_converter *converter, const double *in,
                             double *out, size_t n);
PWU_API void pwu_convert_f32(const pwu_converter *converter, const float *in,
                             float *out, size_t n);

/* The same for values that lie a stride apart. A stride is in bytes and may be
 * negative, and the values need not be aligned. Input and output are the same
 * values with the same stride, or share no byte. */
PWU_API void pwu_convert_strided_f64(const pwu_converter *converter, const void *in,
                                     ptrdiff_t in_stride, void *out,
                                     ptrdiff_t out_stride, size_t n);
PWU_API void pwu_convert_strided_f32(const pwu_converter *converter, const void *in,
                                     ptrdiff_t in_stride, void *out,
                                     ptrdiff_t out_stride, size_t n);

/* Returns one converted value, as pwu_convert_f64 gives it. */
PWU_API double pwu_convert_scalar(const pwu_converter *converter, double value);

/* As pwu_convert_strided_f64, pwu_convert_strided_f32 and pwu_convert_scalar, for a
 * program. A value outside its domain becomes NaN, and raises FE_INVALID. */
PWU_API void pwu_program_convert_f64(const pwu_program *program, const void *in,
                                     ptrdiff_t in_stride, void *out,
                                     ptrdiff_t out_stride, size_t n);
PWU_API void pwu_program_convert_f32(const pwu_program *program, const void *in,
                                     ptrdiff_t in_stride, void *out,
                                     ptrdiff_t out_stride, size_t n);
PWU_API double pwu_program_convert_scalar(const pwu_program *program, double value);

/* Set and get the most threads that one conversion uses, the caller's included.
 * The setting is for the whole process, and at most 256. A count below 1
 * restores the default: PYWCSUNITS_NUM_THREADS, else OMP_NUM_THREADS, else the
 * number of CPUs that the process may run on, up to its container's quota and 8. */
PWU_API void pwu_set_num_threads(int count);
PWU_API int pwu_get_num_threads(void);

#ifdef __cplusplus
}
#endif

#endif
