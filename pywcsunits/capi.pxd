# The C API of pywcsunits for Cython. There is nothing to link: put
# pywcsunits.get_include() on the include path. pywcsunits.h there holds the contracts.
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, int64_t


cdef extern from "pywcsunits.h" nogil:
    const char *PWU_VERSION
    enum:
        PWU_MAX_LENGTH
        PWU_MAX_DEPTH
        PWU_MAX_OPAQUE
        PWU_MAX_DIMENSIONS
        PWU_TRANSLATION_SIZE

    enum:
        PWU_TRANSLATE_S
        PWU_TRANSLATE_H
        PWU_TRANSLATE_D
        PWU_DIALECT_FITS
        PWU_CODATA2022
        PWU_NONLINEAR

    ctypedef enum pwu_status:
        PWU_OK
        PWU_BAD_MULTIPLIER
        PWU_DANGLING_OPERATOR
        PWU_BAD_INITIAL_SYMBOL
        PWU_FUNCTION_CONTEXT
        PWU_BAD_EXPON_SYMBOL
        PWU_UNBALANCED_BRACKET
        PWU_UNBALANCED_PARENTHESIS
        PWU_CONSECUTIVE_OPERATORS
        PWU_INTERNAL_ERROR
        PWU_INCOMPATIBLE_UNITS
        PWU_INCOMPATIBLE_FUNCTIONS
        PWU_UNSAFE_TRANSLATION
        PWU_LIMIT_EXCEEDED

    ctypedef enum pwu_function:
        PWU_FUNCTION_NONE
        PWU_FUNCTION_LOG
        PWU_FUNCTION_LN
        PWU_FUNCTION_EXP
        PWU_FUNCTION_EXP10

    ctypedef enum pwu_dimension:
        PWU_MASS
        PWU_LENGTH
        PWU_TIME
        PWU_CURRENT
        PWU_TEMPERATURE
        PWU_AMOUNT
        PWU_LUMINOUS_INTENSITY
        PWU_ANGLE
        PWU_COUNT
        PWU_PIXEL
        PWU_VOXEL
        PWU_BIN
        PWU_BEAM
        PWU_BIT
        PWU_MAGNITUDE
        PWU_SOLAR
        PWU_CRAB

    ctypedef struct pwu_rational:
        int64_t numerator
        int64_t denominator

    ctypedef struct pwu_error:
        int32_t status
        int32_t spec
        size_t position
        size_t length
        const char *reason

    ctypedef struct pwu_unit:
        double scale
        int32_t function
        int32_t opaque
        pwu_rational exponents[24]

    ctypedef struct pwu_converter:
        double scale
        double offset
        double power
        int32_t before
        int32_t after

    ctypedef struct pwu_program:
        pass


cdef pwu_status pwu_converter_init(
    pwu_converter *converter, const char *have, const char *want, unsigned flags,
    pwu_error *error
) noexcept nogil
cdef pwu_status pwu_parse(
    pwu_unit *unit, const char *spec, unsigned flags, pwu_error *error
) noexcept nogil
cdef pwu_status pwu_translate(
    char *out, size_t size, const char *spec, unsigned flags, pwu_error *error
) noexcept nogil
cdef const char *pwu_status_text(pwu_status status) noexcept nogil
cdef void pwu_convert_f64(
    const pwu_converter *converter, const double *values, double *out, size_t n
) noexcept nogil
cdef void pwu_convert_f32(
    const pwu_converter *converter, const float *values, float *out, size_t n
) noexcept nogil
cdef void pwu_convert_strided_f64(
    const pwu_converter *converter, const void *values, ptrdiff_t in_stride, void *out,
    ptrdiff_t out_stride, size_t n
) noexcept nogil
cdef void pwu_convert_strided_f32(
    const pwu_converter *converter, const void *values, ptrdiff_t in_stride, void *out,
    ptrdiff_t out_stride, size_t n
) noexcept nogil
cdef double pwu_convert_scalar(
    const pwu_converter *converter, double value
) noexcept nogil
cdef void pwu_program_convert_f64(
    const pwu_program *program, const void *values, ptrdiff_t in_stride, void *out,
    ptrdiff_t out_stride, size_t n
) noexcept nogil
cdef void pwu_program_convert_f32(
    const pwu_program *program, const void *values, ptrdiff_t in_stride, void *out,
    ptrdiff_t out_stride, size_t n
) noexcept nogil
cdef double pwu_program_convert_scalar(
    const pwu_program *program, double value
) noexcept nogil
cdef void pwu_set_num_threads(int count) noexcept nogil
cdef int pwu_get_num_threads() noexcept nogil

# Copies the conversion out of a UnitConverter. This one needs the GIL.
cdef int pwu_converter_from_python(pwu_converter *converter, object source) except -1
# The same for a UnitConverter, or a PhysicalConverter whose facts are no arrays.
cdef int pwu_program_from_python(pwu_program *program, object source) except -1
