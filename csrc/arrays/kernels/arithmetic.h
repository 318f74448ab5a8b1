/* The steps that are plain arithmetic; a part of template.h.
 *
 * Values are compared as integers. A comparison of doubles would raise FE_INVALID for
 * a NaN, and so keep the compiler from vectorising the loop.
 */
#include <fenv.h>
#include <math.h>

/* A longer wavelength, as a multiple of the shortest, has the same index of refraction,
 * and its fourth power might overflow. */
#define LONGEST_WAVELENGTH 0x1p40

#define EACH(expression)                                                               \
    do {                                                                               \
        INDEPENDENT                                                                    \
        for (size_t i = 0; i < n; i++) {                                               \
            double x = in[i];                                                          \
            out[i] = (expression) * scale + offset;                                    \
        }                                                                              \
    } while (0)

PWU_INLINE TARGET int64_t bits_of(double value)
{
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

PWU_INLINE TARGET double from_bits(int64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* For positive limits. A NaN gives one of them. */
PWU_INLINE TARGET double clamp(double x, double low, double high)
{
    int64_t bits = bits_of(x) < bits_of(low) ? bits_of(low) : bits_of(x);
    return from_bits(bits > bits_of(high) ? bits_of(high) : bits);
}

PWU_INLINE TARGET double choose(bool condition, double if_true, double if_false)
{
    int64_t mask = -(int64_t)condition;
    return from_bits((bits_of(if_true) & mask) | (bits_of(if_false) & ~mask));
}

#include "decimal.h"

/* It may also say so of a NaN. */
PWU_INLINE TARGET bool any_below(const double *in, size_t n, double low)
{
    int64_t signs = 0;
    for (size_t i = 0; i < n; i++)
        signs |= bits_of(in[i] - low);
    return signs < 0;
}

PWU_INLINE TARGET double to_beta(double difference)
{
    double excess = difference * (2 + difference);
    return excess / (excess + 2);
}

PWU_INLINE TARGET double from_beta(double beta)
{
    return 2 * beta / (sqrt((1 + beta) * (1 - beta)) + (1 - beta));
}

/* The index of refraction, over a common denominator: a division is slow. */
typedef struct {
    double top, bottom;
} fraction;

PWU_INLINE TARGET fraction refraction(double vacuum, const double *k)
{
    double square = vacuum * vacuum;
    double first = k[3] * square - 1, second = k[5] * square - 1, both = first * second;
    return (fraction){both + (k[1] * both + square * (k[2] * second + k[4] * first)),
                      both};
}

PWU_INLINE TARGET double to_air(double x, const double *k)
{
    fraction n = refraction(clamp(x, k[0], k[0] * LONGEST_WAVELENGTH), k);
    return x * choose(bits_of(x) < bits_of(k[0]), 1, n.bottom / n.top);
}

/* Each round gains four digits. */
PWU_INLINE TARGET double from_air(double x, const double *k)
{
    double air = clamp(x, k[0], k[0] * LONGEST_WAVELENGTH);
    fraction n = refraction(air, k);
    n = refraction(air * (n.top / n.bottom), k);
    n = refraction(air * (n.top / n.bottom), k);
    return x * choose(bits_of(x) < bits_of(k[0]), 1, n.top / n.bottom);
}

PWU_INLINE TARGET void apply_log10(bool is_short, double scale, double offset,
                                   const double *in, double *out, size_t n)
{
    if (all_normal_and_positive(in, n)) {
        EACH(normal_log10(x, 0, is_short));
    } else {
        raise_for_log10(in, n);
        EACH(any_log10(x, is_short));
    }
}

/* Also scales and shifts the results. Returns where they are: in, if the step changed
 * nothing. */
PWU_INLINE TARGET const double *apply_step(const pwu_step *step, const double *operand,
                                           double scale, double offset,
                                           const double *in, double *out, size_t n)
{
    double k[PWU_CONSTANTS]; /* a copy, which no store can alias */
    memcpy(k, step->k, sizeof k);
    switch (step->operation) {
    case PWU_AFFINE: EACH(x); break;
    case PWU_MULTIPLY: EACH(x * operand[i]); break;
    case PWU_ADD: EACH(x + operand[i]); break;
    case PWU_DIVIDE: EACH(k[0] / x); break;
    case PWU_RATIO: EACH((x + k[0]) / (x + k[1])); break;
    case PWU_TO_BETA: EACH(to_beta((x + k[0]) * k[1])); break;
    case PWU_FROM_BETA: EACH(from_beta(x)); break;
    case PWU_TO_AIR: EACH(to_air(x, k)); break;
    case PWU_FROM_AIR: EACH(from_air(x, k)); break;
    case PWU_LOG: apply_log10(false, scale, offset, in, out, n); break;
    case PWU_SHORT_LOG: apply_log10(true, scale, offset, in, out, n); break;
    case PWU_EXP10:
        if (!any_extreme_exponent(in, n))
            EACH(normal_exp10(x));
        else
            EACH(any_exp10(x));
        break;
    default:
        if (!any_below(in, n, k[0]))
            return in;
        pwu_exclude_below(k[0], in, out, n);
    }
    return out;
}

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
    const pwu_step *step;
    double scale, offset;
} fused_step;

PWU_INLINE TARGET size_t fuse(const pwu_step *steps, size_t count, fused_step *fused)
{
    size_t length = 0;
    for (const pwu_step *step = steps; step < steps + count; step++) {
        bool is_affine = step->operation == PWU_AFFINE;
        bool joins = is_affine && step > steps && step[-1].operation != PWU_AFFINE &&
                     step[-1].operation != PWU_AT_LEAST;
        if (!joins)
            fused[length++] = (fused_step){step, 1, PWU_NO_OFFSET};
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

typedef struct {
    fused_step steps[PWU_MAX_STEPS];
    size_t count;
    const double *const *operands;
    pwu_format from, to;
} block_work;

PWU_INLINE TARGET void apply_to_block(const block_work *work, size_t start,
                                      const char *in, char *out, size_t n)
{
    _Alignas(PWU_CACHE_LINE) double buffer[BLOCK];
    const double *values = work->from == PWU_F64 ? (const double *)in : buffer;
    double *last = work->to == PWU_F64 ? (double *)out : buffer;
    if (work->from != PWU_F64)
        widen(in, work->from, buffer, n);
    for (size_t i = 0; i < work->count; i++) {
        const fused_step *next = &work->steps[i];
        const double *operand = pwu_takes_operand(next->step)
                                    ? work->operands[next->step->operand] + start
                                    : NULL;
        values = apply_step(next->step, operand, next->scale, next->offset, values,
                            i + 1 < work->count ? buffer : last, n);
    }
    narrow(values, out, work->to, n);
}

/* All steps are applied to a block before the next is read, so that the arithmetic is
 * done while memory is on its way. */
static TARGET void apply_steps(const pwu_step *steps, size_t count,
                               const double *const *operands, const char *in,
                               pwu_format from, char *out, pwu_format to, size_t n,
                               pwu_access access)
{
    _Alignas(PWU_CACHE_LINE) double to_stream[BLOCK];
    block_work work;
    work.count = fuse(steps, count, work.steps);
    work.operands = operands;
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
    size_t done = n / BLOCK * BLOCK;
    if (done < n)
        apply_to_block(&work, done, in + done * in_size, out + done * out_size,
                       n - done);
}
