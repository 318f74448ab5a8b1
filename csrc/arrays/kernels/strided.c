#include "elements.h"

#define GATHERED 4

PWU_INLINE void convert(const char *in, ptrdiff_t in_stride, pwu_format from, char *out,
                        ptrdiff_t out_stride, pwu_format to, size_t n, double scale,
                        double offset)
{
    ptrdiff_t i = 0;
    /* Gathering a few values first lets the compiler convert and store them as vectors.
     */
    for (; out_stride == (ptrdiff_t)pwu_format_size(to) && i + GATHERED <= (ptrdiff_t)n;
         i += GATHERED) {
        double values[GATHERED];
        for (ptrdiff_t j = 0; j < GATHERED; j++)
            values[j] = pwu_load(in + (i + j) * in_stride, from);
        for (ptrdiff_t j = 0; j < GATHERED; j++)
            pwu_store(out + (i + j) * (ptrdiff_t)pwu_format_size(to), to,
                      values[j] * scale + offset);
    }
    for (; i < (ptrdiff_t)n; i++)
        pwu_store(out + i * out_stride, to,
                  pwu_load(in + i * in_stride, from) * scale + offset);
}

#define DEFINE_LOOP(from, to)                                                          \
    static void from##_to_##to(const char *in, ptrdiff_t in_stride, char *out,         \
                               ptrdiff_t out_stride, size_t n, double scale,           \
                               double offset)                                          \
    {                                                                                  \
        convert(in, in_stride, PWU_##from, out, out_stride, PWU_##to, n, scale,        \
                offset);                                                               \
    }

PWU_FOR_EACH_FORMAT(PWU_DEFINE_LOOPS)

pwu_strided_loop *const pwu_strided_loops[PWU_FORMATS][PWU_OUTPUT_FORMATS] = {
    PWU_FOR_EACH_FORMAT(PWU_LOOP_ROW)};
