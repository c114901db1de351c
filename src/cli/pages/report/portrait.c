#include "portrait.h"

#define ROOM 1.4        /* a view is at least this many times as wide and as high as its box */
#define CUT_OFF 0.3     /* of the score, for what is covered or touches the picture's edge */
#define OFF_CENTRE 0.4  /* of the score is lost from the middle of the picture to its side */
#define IMPROVEMENT 1.1 /* of the score, that is worth a copy */

static const double VIEW_SHARES[] = {1, 0.6, 0.36}; /* of the picture's sides */

/* Where a view of this length starts: at an even pixel, as chroma has half as many. */
static int place(int start, int length, int view, int whole)
{
    return av_clip(start + (length - view) / 2, 0, whole - view) & ~1;
}

static void choose_view(Portrait *portrait, int width, int height)
{
    const SunderBox box = portrait->box;
    size_t zoom = FF_ARRAY_ELEMS(VIEW_SHARES) - 1;
    while (zoom && (VIEW_SHARES[zoom] * width < ROOM * box.width ||
                    VIEW_SHARES[zoom] * height < ROOM * box.height))
        zoom--;
    SunderBox *view = &portrait->view;
    view->width = (int)(VIEW_SHARES[zoom] * width);
    view->height = (int)(VIEW_SHARES[zoom] * height);
    view->x = place(box.x, box.width, view->width, width);
    view->y = place(box.y, box.height, view->height, height);
}

static bool crop(AVFrame *frame, SunderBox view)
{
    frame->crop_left = (size_t)view.x;
    frame->crop_top = (size_t)view.y;
    frame->crop_right = (size_t)(frame->width - view.x - view.width);
    frame->crop_bottom = (size_t)(frame->height - view.y - view.height);
    /* The copy lets go of the whole picture, of which a crowd would hold hundreds. */
    return av_frame_apply_cropping(frame, AV_FRAME_CROP_UNALIGNED) >= 0 &&
           av_frame_make_writable(frame) >= 0;
}

bool portrait_consider(Portrait *portrait, const Pose *pose)
{
    const int width = pose->frame->width, height = pose->frame->height;
    const SunderBox box = pose->box;
    const bool whole = !pose->covered && box.x > 0 && box.y > 0 && box.x + box.width < width &&
                       box.y + box.height < height;
    const double aside = (2.0 * box.x + box.width) / width - 1;
    const double score = (whole ? 1 : CUT_OFF) * (1 - OFF_CENTRE * FFMIN(aside * aside, 1)) *
                         pose->area / width / height;
    if (portrait->frame && score <= IMPROVEMENT * portrait->score)
        return true;
    portrait_free(portrait);
    *portrait = (Portrait){av_frame_clone(pose->frame), pose->time, score, .box = box};
    choose_view(portrait, width, height);
    if (portrait->frame && (portrait->view.width == width || crop(portrait->frame, portrait->view)))
        return true;
    portrait_free(portrait);
    return false;
}

static void put_box(Json *json, const char *key, SunderBox box)
{
    const int parts[] = {box.x, box.y, box.width, box.height};
    Json array = json_new_array();
    for (size_t i = 0; i < FF_ARRAY_ELEMS(parts); i++)
        json_put_int(&array, NULL, parts[i]);
    json_put_child(json, key, array);
}

bool portrait_develop(Portrait *portrait, int64_t object, Photo *photo)
{
    Json caption = json_new_object();
    json_put_text(&caption, "of", object ? "object" : "motion");
    if (object)
        json_put_int(&caption, "object", object);
    json_put_seconds(&caption, "time", portrait->time);
    put_box(&caption, "box", portrait->box);
    put_box(&caption, "view", portrait->view);
    photo->weight = 1e6 * portrait->score; /* it is saved to three decimals */
    const bool ok = photo_develop(photo, portrait->frame, PORTRAIT_PIXELS, caption);
    portrait_free(portrait);
    return ok;
}

void portrait_free(Portrait *portrait)
{
    av_frame_free(&portrait->frame);
    *portrait = (Portrait){0};
}
