/* Names the copy of the kernels that is being compiled. DSP_NAME comes from the build. */
#ifndef SUNDER_DSP_VARIANT_H
#define SUNDER_DSP_VARIANT_H

#include "dsp/dsp.h"

#define DSP_PASTE(group, name) sdr_dsp_##group##_##name
#define DSP_JOIN(group, name) DSP_PASTE(group, name)
#define DSP_INIT(group) DSP_JOIN(group, DSP_NAME)

#define DSP_DECLARE(name)                                                                          \
    void DSP_JOIN(cells, name)(Dsp * dsp);                                                         \
    void DSP_JOIN(colour, name)(Dsp * dsp);                                                        \
    void DSP_JOIN(columns, name)(Dsp * dsp);                                                       \
    void DSP_JOIN(vectors, name)(Dsp * dsp);                                                       \
    void DSP_JOIN(filters, name)(Dsp * dsp);                                                       \
    void DSP_JOIN(pixels, name)(Dsp * dsp)

DSP_DECLARE(c);
DSP_DECLARE(avx2);
DSP_DECLARE(avx512);
DSP_DECLARE(neon);

/* Marks an integer loop whose steps are independent, for the compiler to vectorise. */
#ifdef DSP_c
#define VECTORISE
#else
#define VECTORISE _Pragma("omp simd")
#endif

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Tells the compiler and the analyser what callers promise. */
#define ASSUME(holds) ((holds) ? (void)0 : __builtin_unreachable())

/* Rounding a loop's length up into the padding spares it a scalar tail. */
static inline int padded(int n)
{
    const int length = (n + ROW_STEP - 1) & -ROW_STEP;
    ASSUME(n > 0 && length >= n && length >= ROW_STEP);
    return length;
}

#endif
