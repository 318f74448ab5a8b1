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

void pwu_pass_staged(const pwu_pass *pass, const pwu_run *run, pwu_access access)
{
    const pwu_converter *c = pass->converter;
    _Alignas(PWU_CACHE_LINE) double values[PWU_STAGE_LENGTH];
    pwu_run load = {run->in, run->in_stride, (char *)values, sizeof(double),
                    run->length};
    pwu_run update = {(char *)values, sizeof(double), (char *)values, sizeof(double),
                      run->length};
    pwu_run store = {(char *)values, sizeof(double), run->out, run->out_stride,
                     run->length};
    pwu_access load_access = access == PWU_STREAM ? PWU_PREFETCH : access;

    if (c->before == PWU_FUNCTION_NONE) {
        apply_linear(&load, pass->from, PWU_F64, c->scale, c->offset, load_access);
    } else {
        apply_linear(&load, pass->from, PWU_F64, 1.0, NO_OFFSET, load_access);
        pwu_apply_function(pass->maths, values, run->length, (pwu_function)c->before);
        apply_linear(&update, PWU_F64, PWU_F64, c->scale, c->offset, PWU_IN_CACHE);
    }
    pwu_apply_power(pass->maths, values, run->length, c->power);
    pwu_apply_function(pass->maths, values, run->length, (pwu_function)c->after);
    apply_linear(&store, PWU_F64, pass->to, 1.0, NO_OFFSET, access);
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
        pwu_pass_staged(pass, &part, access);
    }
}
