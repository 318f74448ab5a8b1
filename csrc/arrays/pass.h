/* One pass over a run of elements: load, byte-swap, widen, convert, narrow, store. */
#ifndef PWU_PASS_H
#define PWU_PASS_H

#include "decode.h"
#include "kernels/kernels.h"
#include "maths.h"

/* The most elements that are staged in a buffer; it stays in the first cache. */
#define PWU_STAGE_LENGTH 1024

typedef struct {
    const pwu_steps *steps;
    int operands;                 /* how many the steps use */
    const pwu_maths *maths;       /* may be NULL */
    const pwu_decoding *decoding; /* NULL unless the input is stored FITS values */
    pwu_format from, to;
} pwu_pass;

typedef struct {
    const char *in;
    ptrdiff_t in_stride;
    char *out;
    ptrdiff_t out_stride;
    size_t length;
    const char *operands[PWU_MAX_OPERANDS]; /* aligned doubles */
    ptrdiff_t operand_strides[PWU_MAX_OPERANDS];
} pwu_run;

static inline void pwu_advance(pwu_run *run, ptrdiff_t in_stride, ptrdiff_t out_stride,
                               const ptrdiff_t *operand_strides, int operands,
                               ptrdiff_t steps)
{
    run->in += steps * in_stride;
    run->out += steps * out_stride;
    for (int i = 0; i < operands; i++)
        run->operands[i] += steps * operand_strides[i];
}

/* Input and output are the same elements, or do not overlap. */
void pwu_pass_run(const pwu_pass *pass, const pwu_run *run, pwu_access access);

/* Reads a run of at most PWU_STAGE_LENGTH before it writes, so any overlap is safe. */
void pwu_pass_staged(const pwu_pass *pass, const pwu_run *run, pwu_access access);

#endif
