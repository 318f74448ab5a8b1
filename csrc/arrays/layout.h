/* Where the elements of an input, an output and any operands of the same shape lie
 * in memory. */
#ifndef PWU_LAYOUT_H
#define PWU_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>

#include "steps.h"

#define PWU_MAX_AXES 64 /* as in NumPy 2 */

typedef struct {
    size_t length;
    ptrdiff_t in_stride, out_stride; /* in bytes */
    ptrdiff_t operand_strides[PWU_MAX_OPERANDS];
} pwu_axis;

typedef struct {
    const char *in;
    char *out;
    int ndim;
    pwu_axis axes[PWU_MAX_AXES];
    int operand_count;
    const char *operands[PWU_MAX_OPERANDS];
} pwu_layout;

static inline ptrdiff_t pwu_stride_size(ptrdiff_t stride)
{
    return stride < 0 ? -stride : stride;
}

typedef enum {
    PWU_DISJOINT,
    PWU_IN_PLACE, /* each output element is its own input element */
    PWU_FORWARD,  /* safe in order of rising address */
    PWU_BACKWARD, /* safe in order of falling address */
    PWU_TANGLED   /* no order is known to be safe */
} pwu_overlap;

/* Describes the same pairs of elements with as few axes as possible, but at least
 * one, in order of rising output stride, none negative. No length may be 0. */
void pwu_layout_simplify(pwu_layout *layout);

/* For a simplified layout, with elements of these sizes. */
pwu_overlap pwu_layout_overlap(const pwu_layout *layout, size_t in_size,
                               size_t out_size);

#endif
