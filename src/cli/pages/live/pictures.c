#include "pictures.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "video/clock.h"
#include "video/write/jpeg.h"

#define WAIT_SECONDS 2.0      /* for a frame, before the viewer hears that there is none */
#define WANTED_SECONDS 3.0    /* after a request, for which its layer is rendered */
#define INTERVAL_SECONDS 0.06 /* the least between two JPEGs of a kind: 16 a second */

enum { VIEW_PIXELS = 1280 * 720, QUANTISER = 5 };

typedef struct Latest {
    AVFrame *frame; /* empty if it is no longer rendered */
    int64_t number;
    _Atomic double wanted_until;
} Latest;

typedef struct Encoded {
    pthread_mutex_t lock; /* held while it is made, so the others who want it wait for it */
    JpegEncoder encoder;
    AVBufferRef *jpeg;
    int64_t number;
    double next; /* clock_now() */
} Encoded;

struct Pictures {
    pthread_mutex_t lock; /* of the frames and their numbers; never held for long */
    pthread_cond_t changed;
    Latest latest[LAYER_COUNT];
    int64_t number;
    Encoded encoded[LAYER_COUNT][2]; /* by `full_size` */
    atomic_llong count;
    atomic_bool stopped;
};

Pictures *pictures_new(void)
{
    Pictures *pictures = calloc(1, sizeof *pictures);
    if (!pictures)
        return NULL;
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&pictures->changed, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&pictures->lock, NULL);
    bool ok = true;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++) {
        ok &= (pictures->latest[layer].frame = av_frame_alloc()) != NULL;
        for (int size = 0; size < 2; size++)
            pthread_mutex_init(&pictures->encoded[layer][size].lock, NULL);
    }
    if (!ok)
        pictures_free(&pictures);
    return pictures;
}

void pictures_free(Pictures **handle)
{
    Pictures *pictures = *handle;
    if (!pictures)
        return;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++) {
        av_frame_free(&pictures->latest[layer].frame);
        for (int size = 0; size < 2; size++) {
            Encoded *encoded = &pictures->encoded[layer][size];
            jpeg_encoder_free(&encoded->encoder);
            av_buffer_unref(&encoded->jpeg);
            pthread_mutex_destroy(&encoded->lock);
        }
    }
    pthread_cond_destroy(&pictures->changed);
    pthread_mutex_destroy(&pictures->lock);
    free(pictures);
    *handle = NULL;
}

unsigned pictures_wanted(Pictures *pictures)
{
    const double now = clock_now();
    unsigned wanted = 0;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        wanted |= (unsigned)(now < pictures->latest[layer].wanted_until) << layer;
    return wanted;
}

void pictures_offer(Pictures *pictures, AVFrame *const layers[LAYER_COUNT])
{
    if (pthread_mutex_trylock(&pictures->lock) != 0)
        return;
    const unsigned wanted = pictures_wanted(pictures);
    pictures->number++;
    for (Layer layer = 0; layer < LAYER_COUNT; layer++) {
        Latest *latest = &pictures->latest[layer];
        const bool present = layers[layer]->data[0] != NULL;
        if (present || !(wanted & 1U << layer))
            av_frame_unref(latest->frame);
        if (present && av_frame_ref(latest->frame, layers[layer]) >= 0)
            latest->number = pictures->number;
    }
    pthread_mutex_unlock(&pictures->lock);
    pthread_cond_broadcast(&pictures->changed);
}

/* Returns the number of a frame that has the layer and is new to the viewer, or 0. */
static int64_t await_frame(Pictures *pictures, const PictureRequest *request)
{
    const struct timespec deadline = clock_timespec(clock_now() + WAIT_SECONDS);
    const Latest *latest = &pictures->latest[request->layer];
    int64_t number = 0;
    pthread_mutex_lock(&pictures->lock);
    do
        number = latest->frame->data[0] && latest->number != request->after ? latest->number : 0;
    while (!number && !pictures->stopped &&
           pthread_cond_timedwait(&pictures->changed, &pictures->lock, &deadline) == 0);
    pthread_mutex_unlock(&pictures->lock);
    return number;
}

static void encode_latest(Pictures *pictures, Encoded *encoded, const PictureRequest *request)
{
    const double early = encoded->next - clock_now();
    if (early > 0)
        clock_sleep(early);
    encoded->next = clock_now() + INTERVAL_SECONDS;
    pthread_mutex_lock(&pictures->lock);
    const Latest *latest = &pictures->latest[request->layer];
    AVFrame *frame = latest->frame->data[0] ? av_frame_clone(latest->frame) : NULL;
    const int64_t number = latest->number;
    pthread_mutex_unlock(&pictures->lock);
    if (!frame)
        return;
    const JpegSize size =
        jpeg_fit(frame->width, frame->height, request->full_size ? SUNDER_MAX_PIXELS : VIEW_PIXELS);
    av_buffer_unref(&encoded->jpeg);
    encoded->jpeg = jpeg_encode(&encoded->encoder, frame, size, QUANTISER);
    encoded->number = number;
    pictures->count++;
    av_frame_free(&frame);
}

AVBufferRef *pictures_await(Pictures *pictures, PictureRequest *request)
{
    pictures->latest[request->layer].wanted_until = clock_now() + WANTED_SECONDS;
    const int64_t number = await_frame(pictures, request);
    if (!number)
        return NULL;
    Encoded *encoded = &pictures->encoded[request->layer][request->full_size];
    pthread_mutex_lock(&encoded->lock);
    if (encoded->number < number && !pictures->stopped)
        encode_latest(pictures, encoded, request);
    AVBufferRef *jpeg =
        encoded->jpeg && encoded->number >= number ? av_buffer_ref(encoded->jpeg) : NULL;
    if (jpeg)
        request->after = encoded->number;
    pthread_mutex_unlock(&encoded->lock);
    return jpeg;
}

int64_t pictures_encoded(Pictures *pictures)
{
    return pictures->count;
}

void pictures_stop(Pictures *pictures)
{
    pthread_mutex_lock(&pictures->lock);
    pictures->stopped = true;
    pthread_mutex_unlock(&pictures->lock);
    pthread_cond_broadcast(&pictures->changed);
}

bool pictures_are_stopped(Pictures *pictures)
{
    return pictures->stopped;
}
