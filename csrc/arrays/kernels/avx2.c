#include "kernels.h"

#if PWU_HAVE_X86
#include <immintrin.h>

#define KERNEL pwu_kernel_avx2
#define KERNEL_NAME "avx2"
#define TARGET __attribute__((target("avx2,fma")))
#define HAS_FMA
#define SPLITS_INT64
#define VECTOR_BYTES 32
#define STREAM_VECTOR(out, in)                                                         \
    _mm256_stream_si256((void *)(out), _mm256_load_si256((const void *)(in)))
#include "template.h"
#endif
