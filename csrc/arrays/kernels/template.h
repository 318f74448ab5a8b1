/* The contiguous loops, written once and compiled for each instruction set.
 *
 * The file that includes this one defines:
 *   KERNEL, KERNEL_NAME    the pwu_kernel to define, and its name
 *   TARGET                 the attribute that enables the instruction set
 *   STREAM_VECTOR(out, in) optional: a non-temporal copy of VECTOR_BYTES
 */
#include "elements.h"

/* Says that no element depends on another, so in-place loops vectorise too. */
#if defined(__clang__)
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#pragma clang diagnostic ignored "-Wpass-failed" /* sanitizers prevent it */
#elif defined(__GNUC__)
#define INDEPENDENT _Pragma("GCC ivdep")
#else
#define INDEPENDENT
#endif

#define BLOCK 64 /* elements: whole cache lines in every format */

/* In bytes. The hardware's own prefetcher stops at each 4 KB page. */
#define PREFETCH_DISTANCE 2048

PWU_INLINE TARGET void convert(const char *in, pwu_format from, char *out,
                               pwu_format to, size_t n, double scale, double offset)
{
    size_t in_size = pwu_format_size(from), out_size = pwu_format_size(to);
    INDEPENDENT
    for (size_t i = 0; i < n; i++)
        pwu_store(out + i * out_size, to,
                  pwu_load(in + i * in_size, from) * scale + offset);
}

PWU_INLINE TARGET void prefetch_after(const char *block, size_t bytes)
{
    for (size_t line = 0; line < bytes; line += PWU_CACHE_LINE)
        PWU_PREFETCH_LINE((uintptr_t)block + PREFETCH_DISTANCE + line);
}

/* Returns how many elements it converted. Every loop that is inlined here is compiled
 * for each pair of formats, so there is only one. */
PWU_INLINE TARGET size_t convert_blocks(const char *in, pwu_format from, char *out,
                                        pwu_format to, size_t n, double scale,
                                        double offset, pwu_access access)
{
    _Alignas(PWU_CACHE_LINE) char buffer[BLOCK * sizeof(double)];
    size_t in_size = BLOCK * pwu_format_size(from),
           out_size = BLOCK * pwu_format_size(to);
#ifndef STREAM_VECTOR
    access = PWU_PREFETCH;
#endif
    /* By turns, a block of the first half is stored and one of the second streamed. */
    size_t halves = access == PWU_STREAM_HALF, count = n / BLOCK >> halves << halves;
    for (size_t turn = 0; turn < count; turn++) {
        size_t i = (turn >> halves) + (turn & halves) * (count / 2);
        bool streams = access == PWU_STREAM_ALL || (turn & halves);
        char *block = out + i * out_size;
        prefetch_after(in + i * in_size, in_size);
        if (!streams)
            prefetch_after(block, out_size);
        convert(in + i * in_size, from, streams ? buffer : block, to, BLOCK, scale,
                offset);
#ifdef STREAM_VECTOR
        for (size_t done = 0; streams && done < out_size; done += VECTOR_BYTES)
            STREAM_VECTOR(block + done, buffer + done);
#endif
    }
    return count * BLOCK;
}

PWU_INLINE TARGET void convert_run(const char *in, pwu_format from, char *out,
                                   pwu_format to, size_t n, double scale, double offset,
                                   pwu_access access)
{
    size_t in_size = pwu_format_size(from), out_size = pwu_format_size(to), done = 0;
    if (access != PWU_IN_CACHE)
        done = convert_blocks(in, from, out, to, n, scale, offset, access);
    convert(in + done * in_size, from, out + done * out_size, to, n - done, scale,
            offset);
}

#define DEFINE_LOOP(from, to)                                                          \
    static TARGET void from##_to_##to(const char *in, char *out, size_t n,             \
                                      double scale, double offset, pwu_access access)  \
    {                                                                                  \
        convert_run(in, PWU_##from, out, PWU_##to, n, scale, offset, access);          \
    }

PWU_FOR_EACH_FORMAT(PWU_DEFINE_LOOPS)

const pwu_kernel KERNEL = {KERNEL_NAME, {PWU_FOR_EACH_FORMAT(PWU_LOOP_ROW)}};
