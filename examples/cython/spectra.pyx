# cython: language_level=3, boundscheck=False, wraparound=False
from cython.parallel cimport prange

from pywcsunits.capi cimport (
    PWU_OK,
    pwu_convert_f64,
    pwu_convert_scalar,
    pwu_converter,
    pwu_converter_from_python,
    pwu_converter_init,
    pwu_program,
    pwu_program_convert_f32,
    pwu_program_from_python,
    pwu_status,
    pwu_status_text,
)


def convert_rows(double[:, ::1] spectra, const char *have, const char *want):
    """Convert each row in place, on many threads."""
    cdef pwu_converter converter
    cdef pwu_status status
    cdef Py_ssize_t row
    with nogil:
        status = pwu_converter_init(&converter, have, want, 0, NULL)
    if status != PWU_OK:
        raise ValueError(pwu_status_text(status).decode())
    for row in prange(spectra.shape[0], nogil=True):
        pwu_convert_f64(
            &converter, &spectra[row, 0], &spectra[row, 0], spectra.shape[1]
        )


def total(const double[:] values, unit_converter):
    """Sum values in the unit that a Python UnitConverter converts to."""
    cdef pwu_converter converter
    cdef double result = 0
    cdef Py_ssize_t i
    pwu_converter_from_python(&converter, unit_converter)
    with nogil:
        for i in range(values.shape[0]):
            result += pwu_convert_scalar(&converter, values[i])
    return result


def convert_columns(float[:, :] table, converter):
    """Convert each column in place, with a PhysicalConverter or a UnitConverter."""
    cdef pwu_program program
    cdef Py_ssize_t column, stride = table.strides[0]
    pwu_program_from_python(&program, converter)
    for column in prange(table.shape[1], nogil=True):
        pwu_program_convert_f32(
            &program, &table[0, column], stride, &table[0, column], stride,
            table.shape[0],
        )
