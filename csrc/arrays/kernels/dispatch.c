/* Chooses the kernel, once. */
#include "kernels.h"

#if PWU_HAVE_X86

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

const pwu_kernel *pwu_available_kernel(size_t index)
{
    /* These builtins also check that the system saves the wide registers. */
    __builtin_cpu_init();
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                  __builtin_cpu_supports("avx512bw") &&
                  __builtin_cpu_supports("avx512dq") &&
                  __builtin_cpu_supports("avx512vl");
    const pwu_kernel *kernels[] = {&pwu_kernel_baseline, avx2 ? &pwu_kernel_avx2 : NULL,
                                   avx512 ? &pwu_kernel_avx512 : NULL};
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
    __builtin_cpu_init();
    bool is_skylake =
        __builtin_cpu_supports("avx512f") && !__builtin_cpu_supports("avx512vbmi");
    return is_skylake ? PWU_STREAM_HALF : PWU_STREAM_ALL;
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
