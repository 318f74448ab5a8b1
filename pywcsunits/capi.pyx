# cython: language_level=3
"""The C API for Cython: see capi.pxd.

The functions forward to the copy of the core in `_core`, so that a process has one
thread pool.
"""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.string cimport memcpy

from ._binding import core as _core


cdef extern from "_binding/function_table.h" nogil:
    const char *PWU_FUNCTION_TABLE_NAME
    ctypedef struct pwu_function_table:
        pwu_status (*converter_init)(
            pwu_converter *, const char *, const char *, unsigned, pwu_error *
        ) noexcept nogil
        pwu_status (*parse)(
            pwu_unit *, const char *, unsigned, pwu_error *
        ) noexcept nogil
        pwu_status (*translate)(
            char *, size_t, const char *, unsigned, pwu_error *
        ) noexcept nogil
        const char *(*status_text)(pwu_status) noexcept nogil
        void (*convert_f64)(
            const pwu_converter *, const double *, double *, size_t
        ) noexcept nogil
        void (*convert_f32)(
            const pwu_converter *, const float *, float *, size_t
        ) noexcept nogil
        void (*convert_strided_f64)(
            const pwu_converter *, const void *, ptrdiff_t, void *, ptrdiff_t, size_t
        ) noexcept nogil
        void (*convert_strided_f32)(
            const pwu_converter *, const void *, ptrdiff_t, void *, ptrdiff_t, size_t
        ) noexcept nogil
        double (*convert_scalar)(const pwu_converter *, double) noexcept nogil
        void (*set_num_threads)(int) noexcept nogil
        int (*get_num_threads)() noexcept nogil
        void (*program_f64)(
            const pwu_program *, const void *, ptrdiff_t, void *, ptrdiff_t, size_t
        ) noexcept nogil
        void (*program_f32)(
            const pwu_program *, const void *, ptrdiff_t, void *, ptrdiff_t, size_t
        ) noexcept nogil
        double (*program_scalar)(const pwu_program *, double) noexcept nogil

cdef const pwu_function_table *core = <pwu_function_table *>PyCapsule_GetPointer(
    _core.function_table, PWU_FUNCTION_TABLE_NAME
)


cdef pwu_status pwu_converter_init(
    pwu_converter *converter, const char *have, const char *want, unsigned flags,
    pwu_error *error
) noexcept nogil:
    return core.converter_init(converter, have, want, flags, error)


cdef pwu_status pwu_parse(
    pwu_unit *unit, const char *spec, unsigned flags, pwu_error *error
) noexcept nogil:
    return core.parse(unit, spec, flags, error)


cdef pwu_status pwu_translate(
    char *out, size_t size, const char *spec, unsigned flags, pwu_error *error
) noexcept nogil:
    return core.translate(out, size, spec, flags, error)


cdef const char *pwu_status_text(pwu_status status) noexcept nogil:
    return core.status_text(status)


cdef void pwu_convert_f64(
    const pwu_converter *converter, const double *values, double *out, size_t n
) noexcept nogil:
    core.convert_f64(converter, values, out, n)


cdef void pwu_convert_f32(
    const pwu_converter *converter, const float *values, float *out, size_t n
) noexcept nogil:
    core.convert_f32(converter, values, out, n)


cdef void pwu_convert_strided_f64(
    const pwu_converter *converter, const void *values, ptrdiff_t in_stride, void *out,
    ptrdiff_t out_stride, size_t n
) noexcept nogil:
    core.convert_strided_f64(converter, values, in_stride, out, out_stride, n)


cdef void pwu_convert_strided_f32(
    const pwu_converter *converter, const void *values, ptrdiff_t in_stride, void *out,
    ptrdiff_t out_stride, size_t n
) noexcept nogil:
    core.convert_strided_f32(converter, values, in_stride, out, out_stride, n)


cdef double pwu_convert_scalar(
    const pwu_converter *converter, double value
) noexcept nogil:
    return core.convert_scalar(converter, value)


cdef void pwu_program_convert_f64(
    const pwu_program *program, const void *values, ptrdiff_t in_stride, void *out,
    ptrdiff_t out_stride, size_t n
) noexcept nogil:
    core.program_f64(program, values, in_stride, out, out_stride, n)


cdef void pwu_program_convert_f32(
    const pwu_program *program, const void *values, ptrdiff_t in_stride, void *out,
    ptrdiff_t out_stride, size_t n
) noexcept nogil:
    core.program_f32(program, values, in_stride, out, out_stride, n)


cdef double pwu_program_convert_scalar(
    const pwu_program *program, double value
) noexcept nogil:
    return core.program_scalar(program, value)


cdef void pwu_set_num_threads(int count) noexcept nogil:
    core.set_num_threads(count)


cdef int pwu_get_num_threads() noexcept nogil:
    return core.get_num_threads()


cdef int pwu_converter_from_python(pwu_converter *converter, object source) except -1:
    if not isinstance(source, _core.UnitConverter):
        raise TypeError(f"expected a UnitConverter, not {type(source).__name__}")
    cdef bytes packed = _core.packed_converter(source)
    memcpy(converter, <const char *>packed, sizeof(pwu_converter))
    return 0


cdef int pwu_program_from_python(pwu_program *program, object source) except -1:
    cdef bytes packed = _core.packed_program(source)
    memcpy(program, <const char *>packed, sizeof(pwu_program))
    return 0
