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
        access = pwu_without_streaming(access);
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

static void load_decoded(const pwu_pass *pass, const pwu_run *run, double *stage,
                         pwu_access access)
{
    const pwu_decoding *d = pass->decoding;
    pwu_run load = {run->in, run->in_stride, (char *)stage, sizeof *stage, run->length};
    if (pass->from == PWU_I64 || pass->from == PWU_I64_SWAPPED) {
        pwu_decode_i64(d, run->in, run->in_stride, pass->from != PWU_I64, stage,
                       run->length);
    } else if (d->has_blank) {
        pwu_run update = between(stage, stage, run->length);
        apply_linear(&load, pass->from, PWU_F64, 1.0, 0.0, access);
        pwu_mark_blanks(stage, run->length, d->blank);
        apply_linear(&update, PWU_F64, PWU_F64, d->scale, d->zero, PWU_IN_CACHE);
    } else {
        apply_linear(&load, pass->from, PWU_F64, d->scale, d->zero, access);
    }
}

/* If `direct`, the first step may read the input and the last may write the output
 * without a copy, so that they compute while memory is on its way. */
static void run_stages(const pwu_pass *pass, const pwu_run *run, pwu_access access,
                       bool direct)
{
    const pwu_converter *c = pass->converter;
    _Alignas(PWU_CACHE_LINE) double stage[PWU_STAGE_LENGTH];
    size_t n = run->length;
    pwu_access load_access = pwu_without_streaming(access);

    /* The scale and offset go along with a copy that is needed anyway, if one is. */
    bool scales = c->scale != 1.0 || c->offset != 0.0;
    bool on_load = scales && c->before == PWU_FUNCTION_NONE && pass->decoding == NULL;
    bool on_store =
        scales && !on_load && c->power == 1.0 && c->after == PWU_FUNCTION_NONE;

    const double *values = stage;
    if (pass->decoding != NULL) {
        load_decoded(pass, run, stage, load_access);
    } else if (direct && !on_load &&
               holds_plain_doubles(run->in, run->in_stride, pass->from)) {
        values = (const double *)run->in;
    } else {
        pwu_run load = {run->in, run->in_stride, (char *)stage, sizeof *stage, n};
        apply_linear(&load, pass->from, PWU_F64, on_load ? c->scale : 1.0,
                     on_load ? c->offset : 0.0, load_access);
    }

    int functions = (c->before != PWU_FUNCTION_NONE) + (c->power != 1.0) +
                    (c->after != PWU_FUNCTION_NONE);
    bool writes_out =
        direct && !on_store && holds_plain_doubles(run->out, run->out_stride, pass->to);
    double *last = writes_out ? (double *)run->out : stage, *next = stage;
    if (c->before != PWU_FUNCTION_NONE) {
        next = --functions ? stage : last;
        pwu_apply_function(pass->maths, (pwu_function)c->before, values, next, n);
        values = next;
    }
    if (scales && !on_load && !on_store) {
        pwu_run update = between(stage, stage, n);
        apply_linear(&update, PWU_F64, PWU_F64, c->scale, c->offset, PWU_IN_CACHE);
    }
    if (c->power != 1.0) {
        next = --functions ? stage : last;
        pwu_apply_power(pass->maths, c->power, values, next, n);
        values = next;
    }
    if (c->after != PWU_FUNCTION_NONE) {
        next = last;
        pwu_apply_function(pass->maths, (pwu_function)c->after, values, next, n);
    }

    if (next == stage) {
        pwu_run store = {(char *)stage, sizeof *stage, run->out, run->out_stride, n};
        apply_linear(&store, PWU_F64, pass->to, on_store ? c->scale : 1.0,
                     on_store ? c->offset : 0.0, access);
    }
}

void pwu_pass_staged(const pwu_pass *pass, const pwu_run *run, pwu_access access)
{
    run_stages(pass, run, access, false);
}

void pwu_pass_run(const pwu_pass *pass, const pwu_run *run, pwu_access access)
{
    const pwu_converter *converter = pass->converter;
    if (pwu_is_linear(converter) && pass->decoding == NULL) {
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
