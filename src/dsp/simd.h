/* A vector of floats as wide as the instruction set that the file is compiled for. The C reference
 * has one lane. Arithmetic uses C's operators; every operation rounds alike on every set. */
#ifndef SUNDER_DSP_SIMD_H
#define SUNDER_DSP_SIMD_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "base/clamp.h"

/* Each set provides:
 *   vsplat, vmin, vmax, vabs, vsqrt
 *   vif_less(a, b, x, y)   a < b ? x : y
 *   vall_less(a, b)        in every lane
 *   vload_bytes(p)         LANES bytes as floats
 *   vstore_bytes(p, v)     rounded to even, and saturated
 *   vload_words(p), vstore_words(p, v)   the same for int16_t, from within the range of int32_t */

// clang-format off
#if defined(DSP_avx512)
#include <immintrin.h>
#define LANES 16
typedef __m512 Vec;
static inline Vec vsplat(float a) { return _mm512_set1_ps(a); }
static inline Vec vmin(Vec a, Vec b) { return _mm512_min_ps(a, b); }
static inline Vec vmax(Vec a, Vec b) { return _mm512_max_ps(a, b); }
static inline Vec vabs(Vec a) { return _mm512_abs_ps(a); }
static inline Vec vsqrt(Vec a) { return _mm512_sqrt_ps(a); }
static inline Vec vif_less(Vec a, Vec b, Vec x, Vec y)
{
    return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), y, x);
}
static inline bool vall_less(Vec a, Vec b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ) == 0xffff;
}
static inline Vec vload_bytes(const uint8_t *p)
{
    return _mm512_cvtepi32_ps(_mm512_cvtepu8_epi32(_mm_loadu_si128((const __m128i *)p)));
}
static inline void vstore_bytes(uint8_t *p, Vec a)
{
    const __m512i whole = _mm512_cvtps_epi32(vmax(a, vsplat(0)));
    _mm_storeu_si128((__m128i *)p, _mm512_cvtusepi32_epi8(whole));
}
static inline Vec vload_words(const int16_t *p)
{
    return _mm512_cvtepi32_ps(_mm512_cvtepi16_epi32(_mm256_loadu_si256((const __m256i *)p)));
}
static inline void vstore_words(int16_t *p, Vec a)
{
    _mm256_storeu_si256((__m256i *)p, _mm512_cvtsepi32_epi16(_mm512_cvtps_epi32(a)));
}

#elif defined(DSP_avx2)
#include <immintrin.h>
#define LANES 8
typedef __m256 Vec;
static inline Vec vsplat(float a) { return _mm256_set1_ps(a); }
static inline Vec vmin(Vec a, Vec b) { return _mm256_min_ps(a, b); }
static inline Vec vmax(Vec a, Vec b) { return _mm256_max_ps(a, b); }
static inline Vec vabs(Vec a) { return _mm256_andnot_ps(vsplat(-0.0f), a); }
static inline Vec vsqrt(Vec a) { return _mm256_sqrt_ps(a); }
static inline Vec vif_less(Vec a, Vec b, Vec x, Vec y)
{
    return _mm256_blendv_ps(y, x, _mm256_cmp_ps(a, b, _CMP_LT_OQ));
}
static inline bool vall_less(Vec a, Vec b)
{
    return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ)) == 0xff;
}
static inline Vec vload_bytes(const uint8_t *p)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)p)));
}
static inline void vstore_bytes(uint8_t *p, Vec a)
{
    const __m256i whole = _mm256_cvtps_epi32(vmin(a, vsplat(255)));
    const __m128i words = _mm_packs_epi32(_mm256_castsi256_si128(whole),
                                          _mm256_extracti128_si256(whole, 1));
    _mm_storel_epi64((__m128i *)p, _mm_packus_epi16(words, words));
}
static inline Vec vload_words(const int16_t *p)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)p)));
}
static inline void vstore_words(int16_t *p, Vec a)
{
    const __m256i whole = _mm256_cvtps_epi32(a);
    _mm_storeu_si128((__m128i *)p, _mm_packs_epi32(_mm256_castsi256_si128(whole),
                                                   _mm256_extracti128_si256(whole, 1)));
}

#elif defined(DSP_neon)
#include <arm_neon.h>
#define LANES 4
typedef float32x4_t Vec;
static inline Vec vsplat(float a) { return vdupq_n_f32(a); }
static inline Vec vmin(Vec a, Vec b) { return vminq_f32(a, b); }
static inline Vec vmax(Vec a, Vec b) { return vmaxq_f32(a, b); }
static inline Vec vabs(Vec a) { return vabsq_f32(a); }
static inline Vec vsqrt(Vec a) { return vsqrtq_f32(a); }
static inline Vec vif_less(Vec a, Vec b, Vec x, Vec y) { return vbslq_f32(vcltq_f32(a, b), x, y); }
static inline bool vall_less(Vec a, Vec b)
{
    return vminvq_u32(vcltq_f32(a, b)) != 0;
}
static inline Vec vload_bytes(const uint8_t *p)
{
    uint32_t four;
    memcpy(&four, p, sizeof four);
    return vcvtq_f32_u32(vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(four)))));
}
static inline void vstore_bytes(uint8_t *p, Vec a)
{
    const uint16x4_t words = vqmovun_s32(vcvtnq_s32_f32(a));
    const uint8x8_t bytes = vqmovn_u16(vcombine_u16(words, words));
    const uint32_t four = vget_lane_u32(vreinterpret_u32_u8(bytes), 0);
    memcpy(p, &four, sizeof four);
}
static inline Vec vload_words(const int16_t *p) { return vcvtq_f32_s32(vmovl_s16(vld1_s16(p))); }
static inline void vstore_words(int16_t *p, Vec a) { vst1_s16(p, vqmovn_s32(vcvtnq_s32_f32(a))); }

#else
#define LANES 1
typedef float Vec;
static inline Vec vsplat(float a) { return a; }
static inline Vec vmin(Vec a, Vec b) { return minf(a, b); }
static inline Vec vmax(Vec a, Vec b) { return maxf(a, b); }
static inline Vec vabs(Vec a) { return fabsf(a); }
static inline Vec vsqrt(Vec a) { return sqrtf(a); }
static inline Vec vif_less(Vec a, Vec b, Vec x, Vec y) { return a < b ? x : y; }
static inline bool vall_less(Vec a, Vec b)
{
    return a < b;
}
static inline Vec vload_bytes(const uint8_t *p) { return *p; }
static inline void vstore_bytes(uint8_t *p, Vec a) { *p = (uint8_t)lrintf(clampf(a, 0, 255)); }
static inline Vec vload_words(const int16_t *p) { return *p; }
static inline void vstore_words(int16_t *p, Vec a)
{
    *p = (int16_t)lrintf(clampf(a, INT16_MIN, INT16_MAX));
}
#endif
// clang-format on

static inline Vec vload(const float *p)
{
    Vec a;
    memcpy(&a, p, sizeof a);
    return a;
}

static inline void vstore(float *p, Vec a)
{
    memcpy(p, &a, sizeof a);
}

static inline Vec vclamp(Vec a, float low, float high)
{
    return vmin(vmax(a, vsplat(low)), vsplat(high));
}

static inline Vec vsquare(Vec a)
{
    return a * a;
}

/* From a towards b by the share t. */
static inline Vec vmix(Vec a, Vec b, Vec t)
{
    return a + (b - a) * t;
}

#endif
