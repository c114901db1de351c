#include "stream/mode_window.h"

/* Seconds between the frames that stay in the window. */
static const float LASTING_INTERVAL = 0.3f;

/* Every frame is solved, but only a few stay. Else the window would span so little time that a slow
 * car would be its majority. */
static int add_column(Separator *s, const Input *input, bool with_pixels)
{
    s->since_column += input->seconds;
    const bool lasting = s->since_column >= LASTING_INTERVAL;
    if (lasting)
        s->since_column = 0;
    return sdr_window_add(&s->window, &input->frame,
                          (with_pixels ? WITH_PIXELS : 0) | (lasting ? 0 : PASSING));
}

void sdr_solve_batch(Separator *s, Input *inputs, int count)
{
    bool afresh = !s->started, changed = false;
    if (afresh) {
        sdr_separator_start_over(s, &inputs->frame);
    } else if (!s->outliers.held) {
        sdr_separator_refresh(s);
    }
    for (int i = 0; i < count; i++) {
        Input *input = &inputs[i];
        const Alignment alignment = sdr_separator_align(s, &input->frame);
        input->kind = sdr_separator_classify(s, &alignment, input);
        if (input->kind == FRAME_NEW_VIEW && !s->frozen) {
            sdr_separator_start_over(s, &input->frame);
            for (int j = 0; j < i; j++)
                inputs[j].kind = FRAME_FOREIGN;
            input->kind = FRAME_NORMAL;
            afresh = true;
        }
        const bool belongs = input->kind == FRAME_NORMAL && (!s->frozen || afresh);
        input->place = belongs ? add_column(s, input, afresh) : -1;
        changed |= belongs;
    }
    if (!changed)
        return;

    if (afresh) {
        sdr_window_median(&s->now.aligned, &s->grid, &s->window);
        sdr_model_reset(&s->model, &s->grid, &s->now.aligned);
    }
    sdr_window_solve(&s->window, &s->grid.dsp, s->model.rank);
    sdr_window_install(&s->model, &s->grid, &s->window);
    lap(&s->watch, STEP_WINDOW);
}

void sdr_answer_solved(Separator *s, const Input *input)
{
    if (input->kind >= FRAME_FOREIGN) {
        sdr_separator_skip(s, &input->frame);
        return;
    }
    const bool solved = input->place >= 0;
    const Coefficients light =
        solved ? sdr_window_coefficients(&s->window, input->place) : (Coefficients){0};
    sdr_separate(s, &input->frame,
                 (Treatment){solved ? &light : NULL, input->seconds, .learn = solved});
}
