#include "connection.h"

#include <math.h>
#include <string.h>

#include "url_kind.h"
#include "video/clock.h"

#define FIRST_RETRY_SECONDS 0.5 /* doubles with every failure */
#define LAST_RETRY_SECONDS 10.0
#define STOP_POLL_SECONDS 0.1

#define BLIND "it sends, but nothing can be seen before its next key frame"

static void note(const Connection *connection, const char *text)
{
    if (connection->settings.note)
        connection->settings.note("%s: %s", connection->address->name, text);
}

static bool is_too_large(void)
{
    return strstr(log_cause(), "exceeds specified max pixel") != NULL;
}

static void settle_kind(Connection *connection)
{
    Demuxer *demuxer = &connection->decoder.demuxer;
    if (demuxer->camera)
        demuxer->repeats = &connection->repeats;
    if (connection->settings.kind != SOURCE_KIND_AUTO)
        return;
    connection->kind_guessed = url_is_in_doubt(demuxer);
    if (connection->kind_guessed && url_comes_like_a_recording(demuxer))
        demuxer->camera = connection->kind_guessed = false;
    connection->settings.kind = demuxer->camera ? SOURCE_KIND_CAMERA : SOURCE_KIND_RECORDING;
}

static ConnectionStatus read_first_frame(Connection *connection, AVFrame *frame, Error *error)
{
    const char *name = connection->address->name;
    const Demuxer *demuxer = &connection->decoder.demuxer;
    int status = decoder_read(&connection->decoder, frame);
    if (status == DECODER_BLIND) {
        note(connection, BLIND);
        status = decoder_read(&connection->decoder, frame);
    } else if (status == 0 && demuxer->camera &&
               connection->decoder.undecoded >= av_q2d(demuxer->rate)) {
        note(connection,
             "nothing could be seen until its key frame came"); /* while it was opened */
    }
    if (status == 0)
        return check_picture_size(name, frame->width, frame->height, error) ? CONNECTION_OPEN
                                                                            : CONNECTION_FAILED;
    if (status == AVERROR_EOF && connection->repeats.rejoining && demuxer->duration > 0)
        return CONNECTION_ENDED; /* a playlist that was closed with nothing new */
    if (status == AVERROR_EOF)
        error_set(error, "%s: no frame could be decoded%s%s", name, *log_cause() ? ": " : "",
                  log_cause());
    else
        error_set_av(error, name, "cannot read", status);
    return CONNECTION_FAILED;
}

static ConnectionStatus connect_once(Connection *connection, AVFrame *frame, Error *error)
{
    Decoder *decoder = &connection->decoder;
    Damage *damage = &connection->damage;
    decoder_close(decoder);
    packet_timer_flush(&connection->timer);
    connection->repeats.opening.count = 0;
    const long long count = damage->count;
    const bool logged = damage->logged;

    ConnectionStatus status = CONNECTION_FAILED;
    if (decoder_open(decoder, connection->address, &connection->settings, damage,
                     &connection->timer, error) &&
        !is_too_large()) {
        settle_kind(connection);
        status = url_starts_over(&decoder->demuxer, &connection->last_start)
                     ? CONNECTION_ENDED
                     : read_first_frame(connection, frame, error);
    }
    if (connection->settings.kind == SOURCE_KIND_CAMERA) { /* joined between key frames */
        damage->count = count;
        damage->logged = logged;
    }
    if (status == CONNECTION_FAILED && is_too_large())
        error_set(error, "%s: the picture is too large: the limit is %d pixels",
                  connection->address->name, SUNDER_MAX_PIXELS);
    return status;
}

bool connection_open(Connection *connection, AVFrame *frame, Error *error)
{
    packet_timer_reset(&connection->timer);
    return connect_once(connection, frame, error) == CONNECTION_OPEN;
}

void connection_close(Connection *connection)
{
    decoder_close(&connection->decoder);
    packet_timer_free(&connection->timer);
}

/* FFmpeg ends a playlist that is closed and one that it has given up on alike. Only a closed one
 * has a length, so this asks again. */
static bool playlist_has_ended(const Connection *connection)
{
    if (connection->decoder.demuxer.duration > 0)
        return true;
    Demuxer again;
    Damage ignored = {0};
    Error unread;
    const bool ended =
        demuxer_open(&again, connection->address, &connection->settings, &ignored, &unread) &&
        again.duration > 0;
    demuxer_close(&again);
    return ended;
}

ConnectionStatus connection_explain(Connection *connection, int status, Error *error)
{
    const Demuxer *demuxer = &connection->decoder.demuxer;
    const char *name = connection->address->name;
    const bool retries = demuxer->camera && connection->settings.retries != 0;
    const bool streamed = demuxer->camera && connection->address->kind == ADDRESS_URL;
    packet_timer_flush(&connection->timer);
    connection->blind = status == DECODER_BLIND;
    if (connection->blind) {
        error_set(error, "%s: " BLIND, name);
        return CONNECTION_LOST;
    }
    /* A stream from the network has no proper end: its camera is restarting. */
    if (status == AVERROR_EOF &&
        (!streamed || (demuxer->segmented ? playlist_has_ended(connection) : !retries)))
        return CONNECTION_ENDED;
    if (connection_is_stopped(connection))
        return CONNECTION_ENDED;

    log_forget();
    if (status == AVERROR_EOF && demuxer->segmented)
        error_set(error, "%s: its playlist has stopped growing", name);
    else
        error_set_av(error, name, "cannot read", status);
    /* A recording that comes slowly shows itself by ending properly, and then starting over. */
    const bool suspect = connection->kind_guessed && status == AVERROR_EOF && !demuxer->hung_up;
    connection->last_start = suspect ? connection->repeats.opening : (Opening){0};
    if (demuxer->segmented)
        connection->repeats.rejoining = true;
    return retries ? CONNECTION_LOST : CONNECTION_FAILED;
}

ConnectionStatus connection_regain(Connection *connection, AVFrame *frame, Error *error)
{
    if (connection->blind) {
        const int cause = decoder_read(&connection->decoder, frame);
        const ConnectionStatus status =
            cause ? connection_explain(connection, cause, error) : CONNECTION_OPEN;
        if (status != CONNECTION_LOST)
            return status;
    }
    const int retries = connection->settings.retries;
    double pause = FIRST_RETRY_SECONDS;
    for (int64_t attempt = 0; retries == SOURCE_RETRY_FOREVER || attempt < retries; attempt++) {
        decoder_close(&connection->decoder);
        for (const double until = clock_now() + pause;
             clock_now() < until && !connection_is_stopped(connection);)
            clock_sleep(STOP_POLL_SECONDS);
        if (connection_is_stopped(connection))
            break;
        const ConnectionStatus status = connect_once(connection, frame, error);
        if (status == CONNECTION_ENDED)
            note(connection, "has nothing new, so it was a recording and has ended");
        if (status != CONNECTION_FAILED)
            return status;
        pause = fmin(2 * pause, LAST_RETRY_SECONDS);
    }
    return connection_is_stopped(connection) ? CONNECTION_ENDED : CONNECTION_FAILED;
}
