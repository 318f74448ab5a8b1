#include "pass.h"

#define NO_OFFSET (-0.0)

/* A shorter run does not repay the extra call that aligns its output. */
#define MIN_LENGTH_TO_ALIGN 256

static void apply_linear(const pwu_run *run, pwu_format from, pwu_format to,
                         double scale, double offset, pwu_access access)
{
    size_t in_size = pwu_format_size(from), out_size = pwu_format_size(to);
    if (offset == 0.0)
        offset = NO_OFFSET;
    if (run->in_stride != (ptrdiff_t)in_size ||
        run->out_stride != (ptrdiff_t)out_size) {
        pwu_strided_loops[from][to](run->in, run->in_stride, run->out, run->out_stride,
                                    run->length, scale, offset);
        return;
    }

    /* NumPy aligns to 16 bytes, and a store that straddles two lines costs two. */
    pwu_contiguous_loop *loop = pwu_active_kernel()->loops[from][to];
    size_t gap = (0 - (uintptr_t)run->out) % PWU_CACHE_LINE, head = 0;
    if (run->length < MIN_LENGTH_TO_ALIGN || gap & (out_size - 1))
        access = access == PWU_STREAM ? PWU_PREFETCH : access;
    else if ((head = gap / out_size) > 0)
        loop(run->in, run->out, head, scale, offset, PWU_IN_CACHE);
    loop(run->in + head * in_size, run->out + head * out_size, run->length - head,
         scale, offset, access);
}

static bool holds_plain_doubles(const char *data, ptrdiff_t stride, pwu_format format)
{
    return format == PWU_F64 && stride == sizeof(double) &&
           (uintptr_t)data % sizeof(double) == 0;
}

static pwu_run between(const double *in, double *out, size_t length)
{
    return (pwu_run){(const char *)in, sizeof *in, (char *)out, sizeof *out, length};
}

/* If `direct`, the first step may read the input and the last may write the output
 * without a copy, so that they compute while memory is on its way. */
static void run_stages(const pwu_pass *pass, const pwu_run *run, pwu_access access,
                       bool direct)
{
    const pwu_converter *c = pass->converter;
    _Alignas(PWU_CACHE_LINE) double stage[PWU_STAGE_LENGTH];
    size_t n = run->length;
    bool scales = c->scale != 1.0 || c->offset != 0.0;
    bool scales_on_load = scales && c->before == PWU_FUNCTION_NONE;

    const double *values = stage;
    if (direct && !scales_on_load &&
        holds_plain_doubles(run->in, run->in_stride, pass->from)) {
        values = (const double *)run->in;
    } else {
        pwu_run load = {run->in, run->in_stride, (char *)stage, sizeof *stage, n};
        apply_linear(&load, pass->from, PWU_F64, scales_on_load ? c->scale : 1.0,
                     scales_on_load ? c->offset : 0.0,
                     access == PWU_STREAM ? PWU_PREFETCH : access);
    }

    scales = scales && !scales_on_load;
    int steps = (c->before != PWU_FUNCTION_NONE) + scales + (c->power != 1.0) +
                (c->after != PWU_FUNCTION_NONE);
    double *last = direct && holds_plain_doubles(run->out, run->out_stride, pass->to)
                       ? (double *)run->out
                       : stage;
    double *next = stage;
    if (c->before != PWU_FUNCTION_NONE) {
        pwu_apply_function(pass->maths, (pwu_function)c->before, values,
                           next = --steps ? stage : last, n);
        values = next;
    }
    if (scales) {
        pwu_run step = between(values, next = --steps ? stage : last, n);
        apply_linear(&step, PWU_F64, PWU_F64, c->scale, c->offset,
                     next == stage ? PWU_IN_CACHE : access);
        values = next;
    }
    if (c->power != 1.0) {
        pwu_apply_power(pass->maths, c->power, values, next = --steps ? stage : last,
                        n);
        values = next;
    }
    if (c->after != PWU_FUNCTION_NONE)
        pwu_apply_function(pass->maths, (pwu_function)c->after, values, next = last, n);

    if (next == stage) {
        pwu_run store = {(char *)stage, sizeof *stage, run->out, run->out_stride, n};
        apply_linear(&store, PWU_F64, pass->to, 1.0, 0.0, access);
    }
}

void pwu_pass_staged(const pwu_pass *pass, const pwu_run *run, pwu_access access)
{
    run_stages(pass, run, access, false);
}

void pwu_pass_run(const pwu_pass *pass, const pwu_run *run, pwu_access access)
{
    const pwu_converter *converter = pass->converter;
    if (pwu_is_linear(converter)) {
        apply_linear(run, pass->from, pass->to, converter->scale, converter->offset,
                     access);
        return;
    }
    for (size_t done = 0; done < run->length; done += PWU_STAGE_LENGTH) {
        size_t rest = run->length - done;
        pwu_run part = {run->in + (ptrdiff_t)done * run->in_stride, run->in_stride,
                        run->out + (ptrdiff_t)done * run->out_stride, run->out_stride,
                        rest < PWU_STAGE_LENGTH ? rest : PWU_STAGE_LENGTH};
        run_stages(pass, &part, access, true);
    }
}
