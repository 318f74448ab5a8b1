/* Loads and stores one element. The format is a constant wherever these are
 * inlined, so all but one case folds away. memcpy makes any alignment safe. */
#ifndef PWU_ELEMENTS_H
#define PWU_ELEMENTS_H

#include <stdint.h>
#include <string.h>

#include "kernels.h"

PWU_INLINE uint16_t swap16(uint16_t bits) { return (uint16_t)(bits << 8 | bits >> 8); }

PWU_INLINE uint32_t swap32(uint32_t bits)
{
#if PWU_HAVE_BUILTINS
    return __builtin_bswap32(bits);
#else
    return (uint32_t)swap16((uint16_t)bits) << 16 | swap16((uint16_t)(bits >> 16));
#endif
}

PWU_INLINE uint64_t swap64(uint64_t bits)
{
#if PWU_HAVE_BUILTINS
    return __builtin_bswap64(bits);
#else
    return (uint64_t)swap32((uint32_t)bits) << 32 | swap32((uint32_t)(bits >> 32));
#endif
}

#define DEFINE_LOAD(name, type, width)                                                 \
    PWU_INLINE type name(const char *in, bool swapped)                                 \
    {                                                                                  \
        uint##width##_t bits;                                                          \
        type value;                                                                    \
        memcpy(&bits, in, sizeof bits);                                                \
        bits = swapped ? swap##width(bits) : bits;                                     \
        memcpy(&value, &bits, sizeof value);                                           \
        return value;                                                                  \
    }

DEFINE_LOAD(load_f64, double, 64)
DEFINE_LOAD(load_f32, float, 32)
DEFINE_LOAD(load_i64, int64_t, 64)
DEFINE_LOAD(load_i32, int32_t, 32)
DEFINE_LOAD(load_i16, int16_t, 16)
DEFINE_LOAD(load_u64, uint64_t, 64)
DEFINE_LOAD(load_u32, uint32_t, 32)
DEFINE_LOAD(load_u16, uint16_t, 16)

/* Masks stand in for branches, so that the loop vectorises. */
PWU_INLINE float load_f16(const char *in, bool swapped)
{
    uint32_t half = load_u16(in, swapped), magnitude = half & 0x7fffu;
    uint32_t is_subnormal = 0u - (magnitude < 0x0400u);
    uint32_t is_not_finite = 0u - (magnitude >= 0x7c00u);

    float subnormal = (float)(int32_t)magnitude * 0x1p-24f, value;
    uint32_t subnormal_bits;
    memcpy(&subnormal_bits, &subnormal, sizeof subnormal_bits);
    uint32_t bits =
        ((magnitude << 13) + ((127u - 15u) << 23)) | (is_not_finite & 0x7f800000u);
    bits = (bits & ~is_subnormal) | (subnormal_bits & is_subnormal) |
           (half & 0x8000u) << 16;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#ifdef SPLITS_INT64

/* Each half is set into the mantissa of a double. Only their sum is rounded, so the
 * result is that of a cast. */
PWU_INLINE double from_halves(uint64_t bits, double bias)
{
    uint64_t high_bits = bits >> 32 | UINT64_C(0x453) << 52;         /* 2**84 + ... */
    uint64_t low_bits = (bits & UINT32_MAX) | UINT64_C(0x433) << 52; /* 2**52 + ... */
    double high, low;
    memcpy(&high, &high_bits, sizeof high);
    memcpy(&low, &low_bits, sizeof low);
    return (high - (0x1p84 + 0x1p52 + bias)) + low;
}

PWU_INLINE double from_u64(uint64_t value) { return from_halves(value, 0); }
PWU_INLINE double from_i64(int64_t value)
{
    return from_halves((uint64_t)value ^ UINT64_C(1) << 63, 0x1p63);
}

#else

PWU_INLINE double from_u64(uint64_t value) { return (double)value; }
PWU_INLINE double from_i64(int64_t value) { return (double)value; }

#endif

PWU_INLINE double pwu_load(const char *in, pwu_format format)
{
    bool swapped = format & 1;
    switch (format) {
    case PWU_F64:
    case PWU_F64_SWAPPED: return load_f64(in, swapped);
    case PWU_F32:
    case PWU_F32_SWAPPED: return load_f32(in, swapped);
    case PWU_F16:
    case PWU_F16_SWAPPED: return load_f16(in, swapped);
    case PWU_I64:
    case PWU_I64_SWAPPED: return from_i64(load_i64(in, swapped));
    case PWU_I32:
    case PWU_I32_SWAPPED: return load_i32(in, swapped);
    case PWU_I16:
    case PWU_I16_SWAPPED: return load_i16(in, swapped);
    case PWU_U64:
    case PWU_U64_SWAPPED: return from_u64(load_u64(in, swapped));
    case PWU_U32:
    case PWU_U32_SWAPPED: return load_u32(in, swapped);
    case PWU_U16:
    case PWU_U16_SWAPPED: return load_u16(in, swapped);
    case PWU_I8: return *(const signed char *)in;
    case PWU_U8: return *(const unsigned char *)in;
    default:
        return (*(const unsigned char *)in + 255) >> 8; /* any byte but 0 is true */
    }
}

PWU_INLINE void pwu_store(char *out, pwu_format format, double value)
{
    if (format == PWU_F64 || format == PWU_F64_SWAPPED) {
        uint64_t bits;
        memcpy(&bits, &value, sizeof bits);
        bits = format == PWU_F64_SWAPPED ? swap64(bits) : bits;
        memcpy(out, &bits, sizeof bits);
    } else {
        float narrow = (float)value;
        uint32_t bits;
        memcpy(&bits, &narrow, sizeof bits);
        bits = format == PWU_F32_SWAPPED ? swap32(bits) : bits;
        memcpy(out, &bits, sizeof bits);
    }
}

/* The loops for one input format, from the includer's DEFINE_LOOP, and their row
 * in a table. */
#define PWU_DEFINE_LOOPS(in, bytes)                                                    \
    DEFINE_LOOP(in, F64)                                                               \
    DEFINE_LOOP(in, F64_SWAPPED) DEFINE_LOOP(in, F32) DEFINE_LOOP(in, F32_SWAPPED)
#define PWU_LOOP_ROW(in, bytes)                                                        \
    [PWU_##in] = {in##_to_F64, in##_to_F64_SWAPPED, in##_to_F32, in##_to_F32_SWAPPED},

#endif
