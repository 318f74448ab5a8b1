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

PWU_INLINE TARGET void store_block(const char *in, pwu_format from, char *out,
                                   pwu_format to, double scale, double offset)
{
    prefetch_after(in, BLOCK * pwu_format_size(from));
    prefetch_after(out, BLOCK * pwu_format_size(to));
    convert(in, from, out, to, BLOCK, scale, offset);
}

#ifdef STREAM_VECTOR
PWU_INLINE TARGET void stream_block(const char *in, pwu_format from, char *out,
                                    pwu_format to, double scale, double offset)
{
    _Alignas(PWU_CACHE_LINE) char block[BLOCK * sizeof(double)];
    prefetch_after(in, BLOCK * pwu_format_size(from));
    convert(in, from, block, to, BLOCK, scale, offset);
    for (size_t i = 0; i < BLOCK * pwu_format_size(to); i += VECTOR_BYTES)
        STREAM_VECTOR(out + i, block + i);
}
#endif

PWU_INLINE TARGET void convert_run(const char *in, pwu_format from, char *out,
                                   pwu_format to, size_t n, double scale, double offset,
                                   pwu_access access)
{
    size_t in_size = pwu_format_size(from), out_size = pwu_format_size(to), done = 0;
#ifdef STREAM_VECTOR
    if (access > PWU_PREFETCH) {
        size_t stored = access == PWU_STREAM_HALF ? n / (2 * BLOCK) * BLOCK : 0;
        size_t streamed = access == PWU_STREAM_HALF ? stored : n / BLOCK * BLOCK;
        for (size_t i = 0, j = stored; i < streamed; i += BLOCK, j += BLOCK) {
            if (stored)
                store_block(in + i * in_size, from, out + i * out_size, to, scale,
                            offset);
            stream_block(in + j * in_size, from, out + j * out_size, to, scale, offset);
        }
        _mm_sfence(); /* streamed stores are otherwise not ordered with later ones */
        done = stored + streamed;
    }
#endif
    for (; access != PWU_IN_CACHE && done + BLOCK <= n; done += BLOCK)
        store_block(in + done * in_size, from, out + done * out_size, to, scale,
                    offset);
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
