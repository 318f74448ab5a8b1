/* One pass over a run of elements: load, byte-swap, widen, convert, narrow, store. */
#ifndef PWU_PASS_H
#define PWU_PASS_H

#include "decode.h"
#include "kernels/kernels.h"
#include "maths.h"

/* The most elements that are staged in a buffer; it stays in the first cache. */
#define PWU_STAGE_LENGTH 1024

typedef struct {
    const pwu_converter *converter;
    const pwu_maths *maths;       /* may be NULL */
    const pwu_decoding *decoding; /* NULL unless the input is stored FITS values */
    pwu_format from, to;
} pwu_pass;

static inline bool pwu_is_linear(const pwu_converter *converter)
{
    return converter->power == 1.0 && converter->before == PWU_FUNCTION_NONE &&
           converter->after == PWU_FUNCTION_NONE;
}

typedef struct {
    const char *in;
    ptrdiff_t in_stride;
    char *out;
    ptrdiff_t out_stride;
    size_t length;
} pwu_run;

/* Input and output are the same elements, or do not overlap. */
void pwu_pass_run(const pwu_pass *pass, const pwu_run *run, pwu_access access);

/* Reads a run of at most PWU_STAGE_LENGTH before it writes, so any overlap is safe. */
void pwu_pass_staged(const pwu_pass *pass, const pwu_run *run, pwu_access access);

#endif
