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
            out[i] = (expression) * scale + offset;                                                  \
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

/* Also scales and shifts the results. Returns where they are: in, if the step changed
 * nothing. */
PWU_INLINE TARGET const double *apply_step(const pwu_step *step, const double *operand,
                                           double scale, double offset, const double *in,
                                           double *out, size_t n)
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
    case PWU_LOG:
        if (all_normal_and_positive(in, n)) {
            EACH(normal_log10(x, 0));
        } else {
            raise_for_log10(in, n);
            EACH(any_log10(x));
        }
        break;
    case PWU_EXP10:
        if (!any_extreme_exponent(in, n))
            EACH(normal_exp10(x));
        else
            for (size_t i = 0; i < n; i++)
                out[i] = (is_extreme_exponent(in[i]) ? pow(10, in[i]) : normal_exp10(in[i])) * scale + offset;
        break;
    default:
        if (!any_below(in, n, k[0]))
            return in;
        pwu_exclude_below(k[0], in, out, n);
    }
    return out;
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

/* All steps are applied to a block before the next is read, so that the arithmetic is
 * done while memory is on its way. */
static TARGET void apply_steps(const pwu_step *steps, size_t count,
                               const double *const *operands, const double *in,
                               double *out, size_t n, pwu_access access)
{
    _Alignas(PWU_CACHE_LINE) double buffer[BLOCK];
    fused_step fused[PWU_MAX_STEPS];
    size_t fused_count = fuse(steps, count, fused);
    block_order order = order_blocks(n, access);
    for (size_t turn = 0; turn * BLOCK < n; turn++) {
        size_t start = BLOCK * block_at(order, turn);
        size_t length = n - start < BLOCK ? n - start : BLOCK;
        bool streams = is_streamed(order, turn);
        if (access != PWU_IN_CACHE)
            prefetch_after((const char *)(in + start), sizeof buffer);
        if (access != PWU_IN_CACHE && !streams)
            prefetch_after((const char *)(out + start), sizeof buffer);

        const double *values = in + start;
        double *last = streams ? buffer : out + start;
        for (size_t i = 0; i < fused_count; i++) {
            const pwu_step *step = fused[i].step;
            values = apply_step(
                step, pwu_takes_operand(step) ? operands[step->operand] + start : NULL,
                fused[i].scale, fused[i].offset, values, i + 1 < fused_count ? buffer : last, length);
        }
        if (values != last)
            memcpy(last, values, length * sizeof *values);
        if (streams)
            stream_out((char *)(out + start), (const char *)buffer, sizeof buffer);
    }
}
