#include "play.h"

#include <math.h>
#include <stdlib.h>

static void must(SunderStatus status)
{
    if (status < 0)
        abort();
}

SunderSettings default_settings(void)
{
    SunderSettings settings;
    sunder_default_settings(&settings, sizeof settings);
    return settings;
}

Sunder *open_stream(const SunderSettings *settings, int width, int height)
{
    const SunderSettings defaults = default_settings();
    Sunder *sunder;
    must(sunder_open(&sunder, settings ? settings : &defaults, width, height));
    return sunder;
}

void walk(Shot *shot, double from)
{
    const double way = 0.3 * (shot->time - from) - 0.25;
    shot->figure = shot->time >= from;
    shot->figure_x = (float)(0.15 + (way < 0 ? way : 1 - fabs(fmod(way, 2) - 1)));
}

typedef struct Player {
    Play play;
    Footage footage, output;
    int drawn; /* the frame that `footage` holds */
    int16_t *errors;
    double hits, misses, false_alarms, pixels, squares, changes;
    Score score;
} Player;

static double draw(Player *p, int index)
{
    Shot shot = {.time = p->play.start + index / p->play.fps};
    p->play.script(&shot);
    if (p->drawn != index)
        footage_draw(&p->footage, &shot);
    p->drawn = index;
    return shot.time;
}

static void score_frame(Player *p)
{
    const uint8_t *mask = p->output.truth, *background = p->output.picture.data[0];
    must(sunder_render_mask(p->play.sunder, p->output.truth, p->play.width));
    must(sunder_render_background(p->play.sunder, &p->output.picture));
    const bool scored = draw(p, p->score.frames++) >= p->play.scored;
    if (p->play.sharpen)
        must(sunder_sharpen_background(p->play.sunder, &p->output.picture, &p->footage.picture));
    for (int i = 0; i < p->play.width * p->play.height; i++) {
        const int error = background[i] - p->footage.clean[i], change = error - p->errors[i];
        p->errors[i] = (int16_t)error;
        p->score.digest =
            (p->score.digest ^ (uint64_t)(mask[i] << 8 | background[i])) * 0x100000001b3U;
        if (!scored)
            continue;
        p->hits += mask[i] && p->footage.truth[i];
        p->misses += !mask[i] && p->footage.truth[i];
        p->false_alarms += mask[i] && !p->footage.truth[i];
        p->squares += error * error;
        p->changes += change * change;
        p->pixels++;
    }
}

static void collect(Player *p)
{
    const SunderResult *result;
    while (sunder_receive(p->play.sunder, &result) == SUNDER_OK)
        score_frame(p);
    const SunderEvent *event;
    while (sunder_next_event(p->play.sunder, &event) == SUNDER_OK)
        if (p->score.counts[event->type]++ < KEPT_EVENTS)
            p->score.events[event->type][p->score.counts[event->type] - 1] = *event;
}

static void supply_samples(Player *p, int frames)
{
    for (double earliest, latest;
         sunder_next_sample(p->play.sunder, &earliest, &latest) == SUNDER_OK; p->score.samples++) {
        const int index = (int)ceil((earliest - p->play.start) * p->play.fps - 1e-4);
        must(sunder_add_sample(p->play.sunder, index < frames ? &p->footage.picture : NULL,
                               draw(p, index)));
    }
}

Score play(Play given)
{
    Player p = {.play = given, .drawn = -1};
    p.play.fps = given.fps > 0 ? given.fps : 15;
    const int width = p.play.width = given.width ? given.width : 160;
    const int height = p.play.height = given.height ? given.height : 120;
    p.play.sunder = given.sunder ? given.sunder : open_stream(given.settings, width, height);
    p.footage = footage_open(width, height);
    p.output = footage_open(width, height);
    p.errors = calloc((size_t)width * (size_t)height, sizeof *p.errors);

    const int frames = (int)lrint((given.end - given.start) * p.play.fps);
    if (given.survey)
        must(sunder_survey(p.play.sunder, given.start, given.end));
    if (given.kept_bytes)
        must(sunder_keep_opening(p.play.sunder, given.kept_bytes));
    for (int i = 0; given.look_ahead && i < frames; i++)
        if (sunder_look_ahead(p.play.sunder, &p.footage.picture, draw(&p, i)) != SUNDER_AGAIN)
            break;
    for (; sunder_replay(p.play.sunder) == SUNDER_OK; p.score.replayed++)
        collect(&p);
    for (int i = p.score.replayed; i < frames; i++) {
        supply_samples(&p, frames);
        must(sunder_send(p.play.sunder, &p.footage.picture, draw(&p, i)));
        collect(&p);
    }
    must(sunder_flush(p.play.sunder));
    collect(&p);

    p.score.f = 2 * p.hits / fmax(2 * p.hits + p.misses + p.false_alarms, 1);
    p.score.recall = p.hits / fmax(p.hits + p.misses, 1);
    p.score.false_share = p.false_alarms / fmax(p.pixels, 1);
    p.score.error = sqrt(p.squares / fmax(p.pixels, 1));
    p.score.flicker = sqrt(p.changes / fmax(p.pixels, 1));
    if (!given.sunder)
        sunder_close(&p.play.sunder);
    footage_close(&p.footage);
    footage_close(&p.output);
    free(p.errors);
    return p.score;
}
