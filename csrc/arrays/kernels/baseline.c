/* What the compiler may assume of any CPU: SSE2 on x86-64, NEON on AArch64. */
#define KERNEL pwu_kernel_baseline
#define KERNEL_NAME "baseline"
#define TARGET
#include "template.h"
