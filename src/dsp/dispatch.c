/* Picks the kernels for the machine. */
#include "dsp/variant.h"

#define USE(dsp, name)                                                                             \
    (DSP_JOIN(cells, name)(dsp), DSP_JOIN(vectors, name)(dsp), DSP_JOIN(filters, name)(dsp),       \
     DSP_JOIN(pixels, name)(dsp), DSP_JOIN(columns, name)(dsp), DSP_JOIN(colour, name)(dsp), true)

static bool use(Dsp *dsp, SunderCpu cpu)
{
    switch (cpu) {
    case SUNDER_CPU_C: return USE(dsp, c);
#if defined(__x86_64__)
    case SUNDER_CPU_AVX2: return __builtin_cpu_supports("avx2") && USE(dsp, avx2);
    case SUNDER_CPU_AVX512:
        return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl") && USE(dsp, avx512);
#elif defined(__aarch64__)
    case SUNDER_CPU_NEON: return USE(dsp, neon);
#endif
    default: return false;
    }
}

bool sdr_dsp_init(Dsp *dsp, SunderCpu cpu)
{
    if (cpu != SUNDER_CPU_AUTO)
        return use(dsp, cpu);
    return use(dsp, SUNDER_CPU_AVX512) || use(dsp, SUNDER_CPU_AVX2) || use(dsp, SUNDER_CPU_NEON) ||
           use(dsp, SUNDER_CPU_C);
}
