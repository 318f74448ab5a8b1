#include "kernels.h"

#if PWU_HAVE_X86
#include <immintrin.h>

#define KERNEL pwu_kernel_avx512
#define KERNEL_NAME "avx512"
#define TARGET __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,fma")))
#define HAS_FMA
#define VECTOR_BYTES 64
#define STREAM_VECTOR(out, in) _mm512_stream_si512((void *)(out), _mm512_load_si512(in))
#include "template.h"
#endif
