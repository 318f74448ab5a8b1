/* Runs steps over memory; a part of template.h.
 *
 * All steps are applied to a block before the next is read, so that the arithmetic is
 * done while memory is on its way.
 */
/* The block to prefetch. Past the end of a run, the next is taken to follow it in
 * memory, as the rows of spectra do. */
PWU_INLINE TARGET size_t block_ahead(block_order order, size_t turn)
{
    size_t ahead =
        turn + (PREFETCH_DISTANCE / (BLOCK * sizeof(double)) << order.alternates);
    if (ahead < order.whole)
        return block_at(order, ahead);
    return order.whole + block_at(order, ahead - order.whole);
}

/* An affine step costs next to nothing in the loop of the step before it. */
typedef struct {
    pwu_step step;
    double scale, offset;
} fused_step;

PWU_INLINE TARGET size_t fuse(const pwu_step *steps, size_t count, fused_step *fused)
{
    size_t length = 1;
    fused[0] = (fused_step){steps[0], 1, PWU_NO_OFFSET};
    for (size_t i = 0; i < count; i++) {
        const pwu_step *step = &steps[i];
        bool is_affine = step->operation == PWU_AFFINE;
        bool joins = i == 0 || (is_affine && step[-1].operation != PWU_AFFINE &&
                                step[-1].operation != PWU_AT_LEAST);
        if (!joins)
            fused[length++] = (fused_step){*step, 1, PWU_NO_OFFSET};
        if (is_affine) {
            fused[length - 1].scale = step->k[0];
            fused[length - 1].offset = step->k[1];
        }
    }
    return length;
}

/* Between doubles and any format of an output. */
PWU_INLINE TARGET void widen(const char *in, pwu_format from, double *out, size_t n)
{
    if (from == PWU_F32)
        convert(in, PWU_F32, (char *)out, PWU_F64, n, 1, PWU_NO_OFFSET);
    else if (from == PWU_F32_SWAPPED)
        convert(in, PWU_F32_SWAPPED, (char *)out, PWU_F64, n, 1, PWU_NO_OFFSET);
    else
        convert(in, PWU_F64_SWAPPED, (char *)out, PWU_F64, n, 1, PWU_NO_OFFSET);
}

PWU_INLINE TARGET void narrow(const double *in, char *out, pwu_format to, size_t n)
{
    if (to == PWU_F32)
        convert((const char *)in, PWU_F64, out, PWU_F32, n, 1, PWU_NO_OFFSET);
    else if (to == PWU_F32_SWAPPED)
        convert((const char *)in, PWU_F64, out, PWU_F32_SWAPPED, n, 1, PWU_NO_OFFSET);
    else if (to == PWU_F64_SWAPPED)
        convert((const char *)in, PWU_F64, out, PWU_F64_SWAPPED, n, 1, PWU_NO_OFFSET);
    else if ((const char *)in != out)
        memcpy(out, in, n * sizeof *in);
}

/* Most conversions are one step, perhaps after a scale or a test of the domain. Where
 * `chief` names it as a constant, no block has to look up what to do. */
#define ANY_STEPS (-1)

typedef struct {
    int32_t chief;
    fused_step first, last; /* copies, which no store can alias */
    const fused_step *steps;
    size_t count;
    const double *const *operands;
    pwu_format from, to;
} block_work;

PWU_INLINE TARGET const double *apply_fused(int32_t operation, fused_step fused,
                                            const block_work *work, size_t start,
                                            const double *in, double *out, size_t n)
{
    bool takes_operand = operation == PWU_MULTIPLY || operation == PWU_ADD;
    return apply_step(operation, fused.step.k,
                      takes_operand ? work->operands[fused.step.operand] + start : NULL,
                      fused.scale, fused.offset, in, out, n);
}

PWU_INLINE TARGET void apply_to_block(const block_work *work, size_t start,
                                      const char *in, char *out, size_t n)
{
    _Alignas(PWU_CACHE_LINE) double buffer[BLOCK];
    const double *values = work->from == PWU_F64 ? (const double *)in : buffer;
    double *last = work->to == PWU_F64 ? (double *)out : buffer;
    if (work->from != PWU_F64)
        widen(in, work->from, buffer, n);
    if (work->chief == ANY_STEPS) {
        for (size_t i = 0; i < work->count; i++)
            values = apply_fused(work->steps[i].step.operation, work->steps[i], work,
                                 start, values, i + 1 < work->count ? buffer : last, n);
    } else {
        if (work->first.step.operation == PWU_AT_LEAST)
            values = apply_fused(PWU_AT_LEAST, work->first, work, 0, values, buffer, n);
        else if (work->first.step.operation == PWU_AFFINE)
            values = apply_fused(PWU_AFFINE, work->first, work, 0, values, buffer, n);
        values = apply_fused(work->chief, work->last, work, start, values, last, n);
    }
    narrow(values, out, work->to, n);
}

PWU_INLINE TARGET void apply_to_blocks(block_work work, int32_t chief, pwu_format from,
                                       pwu_format to, const char *in, char *out,
                                       size_t n, pwu_access access)
{
    _Alignas(PWU_CACHE_LINE) double to_stream[BLOCK];
    work.chief = chief;
    work.from = from;
    work.to = to;
    size_t in_size = pwu_format_size(from), out_size = pwu_format_size(to);
    block_order order = order_blocks(n, access);
    for (size_t turn = 0; turn < n / BLOCK; turn++) {
        size_t start = BLOCK * block_at(order, turn);
        bool streams = is_streamed(order, turn);
        if (access != PWU_IN_CACHE) {
            size_t ahead = BLOCK * block_ahead(order, turn);
            prefetch((uintptr_t)in + ahead * in_size, BLOCK * in_size);
            if (!streams)
                prefetch((uintptr_t)out + ahead * out_size, BLOCK * out_size);
        }
        apply_to_block(&work, start, in + start * in_size,
                       streams ? (char *)to_stream : out + start * out_size, BLOCK);
        if (streams)
            stream_out(out + start * out_size, (const char *)to_stream,
                       BLOCK * out_size);
    }
}

PWU_INLINE TARGET int32_t chief_operation(const block_work *work)
{
    int32_t first = work->first.step.operation;
    bool is_short =
        work->count == 1 ||
        (work->count == 2 && (first == PWU_AT_LEAST || first == PWU_AFFINE));
    int32_t last = work->last.step.operation;
    pwu_format format = last == PWU_SHORT_LOG ? PWU_F32 : PWU_F64;
    return is_short && work->from == format && work->to == format ? last : ANY_STEPS;
}

static TARGET void apply_steps(const pwu_step *steps, size_t count,
                               const double *const *operands, const char *in,
                               pwu_format from, char *out, pwu_format to, size_t n,
                               pwu_access access)
{
    fused_step fused[PWU_MAX_STEPS];
    count = fuse(steps, count, fused);
    block_work work = {.chief = ANY_STEPS,
                       .first = fused[0],
                       .last = fused[count - 1],
                       .steps = fused,
                       .count = count,
                       .operands = operands,
                       .from = from,
                       .to = to};

#define CASE(operation, format)                                                        \
    case operation:                                                                    \
        apply_to_blocks(work, operation, format, format, in, out, n, access);          \
        break
    switch (chief_operation(&work)) {
        CASE(PWU_MULTIPLY, PWU_F64);
        CASE(PWU_DIVIDE, PWU_F64);
        CASE(PWU_RATIO, PWU_F64);
        CASE(PWU_TO_BETA, PWU_F64);
        CASE(PWU_TO_AIR, PWU_F64);
        CASE(PWU_LOG, PWU_F64);
        CASE(PWU_SHORT_LOG, PWU_F32);
    default: apply_to_blocks(work, ANY_STEPS, from, to, in, out, n, access);
    }
#undef CASE

    size_t done = n / BLOCK * BLOCK;
    if (done < n)
        apply_to_block(&work, done, in + done * pwu_format_size(from),
                       out + done * pwu_format_size(to), n - done);
}
