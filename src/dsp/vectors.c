/* Arithmetic on vectors of samples, for the robust fits. */
#include "dsp/simd.h"
#include "dsp/variant.h"

static float dot(const float *a, const float *b, int n)
{
    float partial[DOT_LANES];
    for (int lane = 0; lane < DOT_LANES; lane += LANES) {
        Vec sum = vsplat(0);
        for (int i = lane; i < n; i += DOT_LANES)
            sum += vload(a + i) * vload(b + i);
        vstore(partial + lane, sum);
    }
    float total = 0;
    for (int lane = 0; lane < DOT_LANES; lane++)
        total += partial[lane];
    return total;
}

static void multiply(float *out, const float *a, const float *b, int n)
{
    for (int i = 0; i < n; i += LANES)
        vstore(out + i, vload(a + i) * vload(b + i));
}

static void add_scaled(float *sum, const float *a, float scale, int n)
{
    for (int i = 0; i < n; i += LANES)
        vstore(sum + i, vload(sum + i) + scale * vload(a + i));
}

static void discount(float *out, const float *prior, const float *misfit, float scale, int n)
{
    for (int i = 0; i < n; i += LANES)
        vstore(out + i, vload(prior + i) / vsquare(1.0f + scale * vload(misfit + i)));
}

static void from_fixed(float *out, const int16_t *in, int steps, int n)
{
    const float step = 1 / (float)steps;
    for (int i = 0; i < n; i += LANES)
        vstore(out + i, step * vload_words(in + i));
}

static void to_fixed(int16_t *out, const float *in, int steps, int n)
{
    for (int i = 0; i < n; i += LANES)
        vstore_words(out + i, vclamp((float)steps * vload(in + i), INT16_MIN, INT16_MAX));
}

void DSP_INIT(vectors)(Dsp *dsp)
{
    dsp->from_fixed = from_fixed;
    dsp->to_fixed = to_fixed;
    dsp->dot = dot;
    dsp->multiply = multiply;
    dsp->add_scaled = add_scaled;
    dsp->discount = discount;
}
