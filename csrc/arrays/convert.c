/* The public functions that convert values. */
#include "traverse.h"

static void convert(const pwu_converter *converter, pwu_format format, const void *in,
                    ptrdiff_t in_stride, void *out, ptrdiff_t out_stride, size_t n)
{
    pwu_pass pass = {.converter = converter, .from = format, .to = format};
    pwu_layout layout;
    layout.in = in;
    layout.out = out;
    layout.ndim = 1;
    layout.axes[0] = (pwu_axis){n, in_stride, out_stride};
    if (!pwu_traverse(&pass, &layout, 0, false)) {
        /* The test for overlap is cautious. The caller has promised that there is none.
         */
        pwu_run run = {in, in_stride, out, out_stride, n};
        pwu_pass_run(&pass, &run, PWU_IN_CACHE);
    }
}

void pwu_convert_f64(const pwu_converter *converter, const double *in, double *out,
                     size_t n)
{
    convert(converter, PWU_F64, in, sizeof *in, out, sizeof *out, n);
}

void pwu_convert_f32(const pwu_converter *converter, const float *in, float *out,
                     size_t n)
{
    convert(converter, PWU_F32, in, sizeof *in, out, sizeof *out, n);
}

void pwu_convert_strided_f64(const pwu_converter *converter, const void *in,
                             ptrdiff_t in_stride, void *out, ptrdiff_t out_stride,
                             size_t n)
{
    convert(converter, PWU_F64, in, in_stride, out, out_stride, n);
}

void pwu_convert_strided_f32(const pwu_converter *converter, const void *in,
                             ptrdiff_t in_stride, void *out, ptrdiff_t out_stride,
                             size_t n)
{
    convert(converter, PWU_F32, in, in_stride, out, out_stride, n);
}

double pwu_convert_scalar(const pwu_converter *converter, double value)
{
    if (pwu_is_linear(converter)) {
        value *= converter->scale;
        return converter->offset == 0.0 ? value : value + converter->offset;
    }
    pwu_pass pass = {.converter = converter, .from = PWU_F64, .to = PWU_F64};
    pwu_run run = {(char *)&value, sizeof value, (char *)&value, sizeof value, 1};
    pwu_pass_staged(&pass, &run, PWU_IN_CACHE);
    return value;
}
