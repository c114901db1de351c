#include "checkpoint.h"

#include "video/file.h"
#include "video/file_path.h"

static bool save_model(Output *output, const Item *item, Error *error)
{
    file_make_folders(output->path);
    return file_replace(output->path, item->model->data, item->model->size, true, error);
}

static bool wants_still(const Output *output)
{
    return output->context->paths->still;
}

static bool save_still(Output *output, const Item *item, Error *error)
{
    file_make_folders(output->path);
    return sink_write_still(output->path, output->context->format, item->background, error);
}

const OutputType model_output = {.takes = ITEM_CHECKPOINT, .pace = PACE_PROMPT, .add = save_model};

const OutputType still_output = {
    .takes = ITEM_CHECKPOINT,
    .pace = PACE_PROMPT,
    .is_wanted = wants_still,
    .add = save_still,
};
