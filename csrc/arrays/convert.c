/* The public functions that convert values. */
#include "traverse.h"

static void convert(const pwu_steps *steps, pwu_format format, const void *in,
                    ptrdiff_t in_stride, void *out, ptrdiff_t out_stride, size_t n)
{
    pwu_pass pass = {.steps = steps, .from = format, .to = format};
    pwu_layout layout;
    layout.in = in;
    layout.out = out;
    layout.ndim = 1;
    layout.operand_count = 0;
    layout.axes[0] = (pwu_axis){n, in_stride, out_stride, {0}};
    if (!pwu_traverse(&pass, &layout, 0, false)) {
        /* The test for overlap is cautious. The caller has promised that there is none.
         */
        pwu_run run = {in, in_stride, out, out_stride, n, {0}, {0}};
        pwu_pass_run(&pass, &run, PWU_IN_CACHE);
    }
}

static double convert_one(const pwu_steps *steps, double value)
{
    pwu_pass pass = {.steps = steps, .from = PWU_F64, .to = PWU_F64};
    pwu_run run = {
        (char *)&value, sizeof value, (char *)&value, sizeof value, 1, {0}, {0}};
    pwu_pass_run(&pass, &run, PWU_IN_CACHE);
    return value;
}

void pwu_convert_strided_f64(const pwu_converter *converter, const void *in,
                             ptrdiff_t in_stride, void *out, ptrdiff_t out_stride,
                             size_t n)
{
    pwu_steps steps;
    pwu_steps_from_converter(&steps, converter);
    convert(&steps, PWU_F64, in, in_stride, out, out_stride, n);
}

void pwu_convert_strided_f32(const pwu_converter *converter, const void *in,
                             ptrdiff_t in_stride, void *out, ptrdiff_t out_stride,
                             size_t n)
{
    pwu_steps steps;
    pwu_steps_from_converter(&steps, converter);
    convert(&steps, PWU_F32, in, in_stride, out, out_stride, n);
}

void pwu_convert_f64(const pwu_converter *converter, const double *in, double *out,
                     size_t n)
{
    pwu_convert_strided_f64(converter, in, sizeof *in, out, sizeof *out, n);
}

void pwu_convert_f32(const pwu_converter *converter, const float *in, float *out,
                     size_t n)
{
    pwu_convert_strided_f32(converter, in, sizeof *in, out, sizeof *out, n);
}

double pwu_convert_scalar(const pwu_converter *converter, double value)
{
    if (pwu_is_linear(converter)) {
        value *= converter->scale;
        return converter->offset == 0.0 ? value : value + converter->offset;
    }
    pwu_steps steps;
    pwu_steps_from_converter(&steps, converter);
    return convert_one(&steps, value);
}

void pwu_program_convert_f64(const pwu_program *program, const void *in,
                             ptrdiff_t in_stride, void *out, ptrdiff_t out_stride,
                             size_t n)
{
    pwu_steps steps;
    pwu_steps_from_program(&steps, program);
    convert(&steps, PWU_F64, in, in_stride, out, out_stride, n);
}

void pwu_program_convert_f32(const pwu_program *program, const void *in,
                             ptrdiff_t in_stride, void *out, ptrdiff_t out_stride,
                             size_t n)
{
    pwu_steps steps;
    pwu_steps_from_program(&steps, program);
    convert(&steps, PWU_F32, in, in_stride, out, out_stride, n);
}

double pwu_program_convert_scalar(const pwu_program *program, double value)
{
    pwu_steps steps;
    pwu_steps_from_program(&steps, program);
    return convert_one(&steps, value);
}
