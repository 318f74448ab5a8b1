/* Chooses the kernel, once. */
#include "kernels.h"

#if PWU_HAVE_X86

#include <cpuid.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    bool avx2, avx512, vbmi;
} features;

static bool has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

/* __builtin_cpu_supports needs a run-time library that not every toolchain links. */
static features cpu_features(void)
{
    unsigned a, b, c, d, saved; /* which registers the system saves */
    if (!__get_cpuid(1, &a, &b, &c, &d) ||
        !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA) ||
        !__get_cpuid_count(7, 0, &a, &b, &c, &d))
        return (features){false, false, false};
    __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    bool avx2 = has_all(saved, 0x06) && has_all(b, bit_AVX2);
    unsigned avx512 =
        bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | (unsigned)bit_AVX512VL;
    return (features){avx2, avx2 && has_all(saved, 0xe0) && has_all(b, avx512),
                      has_all(c, bit_AVX512VBMI)};
}

const pwu_kernel *pwu_available_kernel(size_t index)
{
    features cpu = cpu_features();
    const pwu_kernel *kernels[] = {&pwu_kernel_baseline,
                                   cpu.avx2 ? &pwu_kernel_avx2 : NULL,
                                   cpu.avx512 ? &pwu_kernel_avx512 : NULL};
    return index < PWU_COUNT_OF(kernels) ? kernels[index] : NULL;
}

static const pwu_kernel *choose_kernel(void)
{
    const char *forced = getenv("PYWCSUNITS_KERNEL");
    const pwu_kernel *chosen = NULL, *next;
    for (size_t i = 0; (next = pwu_available_kernel(i)) != NULL; i++) {
        chosen = next;
        if (forced != NULL && strcmp(forced, chosen->name) == 0)
            break;
    }
    return chosen;
}

const pwu_kernel *pwu_active_kernel(void)
{
    /* Threads that race here store the same answer. */
    static _Atomic(const pwu_kernel *) active;
    const pwu_kernel *kernel = atomic_load_explicit(&active, memory_order_relaxed);
    if (kernel == NULL) {
        kernel = choose_kernel();
        atomic_store_explicit(&active, kernel, memory_order_relaxed);
    }
    return kernel;
}

static pwu_access choose_access(void)
{
    static const char *const names[] = {
        [PWU_PREFETCH] = "none", [PWU_STREAM_HALF] = "half", [PWU_STREAM_ALL] = "all"};
    const char *forced = getenv("PYWCSUNITS_STREAM");
    for (int access = PWU_PREFETCH; forced != NULL && access <= PWU_STREAM_ALL;
         access++)
        if (strcmp(forced, names[access]) == 0)
            return (pwu_access)access;
    /* A core of the Skylake server family streams more slowly than it stores, but
     * can do both at once. It and its near kin have AVX-512 without VBMI. */
    features cpu = cpu_features();
    return cpu.avx512 && !cpu.vbmi ? PWU_STREAM_HALF : PWU_STREAM_ALL;
}

pwu_access pwu_large_output_access(void)
{
    static atomic_int choice = -1;
    if (atomic_load(&choice) < 0)
        atomic_store(&choice, (int)choose_access());
    return (pwu_access)atomic_load(&choice);
}

#else

const pwu_kernel *pwu_available_kernel(size_t index)
{
    return index == 0 ? &pwu_kernel_baseline : NULL;
}

const pwu_kernel *pwu_active_kernel(void) { return &pwu_kernel_baseline; }

pwu_access pwu_large_output_access(void) { return PWU_PREFETCH; }

#endif
