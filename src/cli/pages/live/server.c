#include "server.h"

#include <inttypes.h>
#include <libavformat/avformat.h>
#include <microhttpd.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "cli/pages/embedded.h"
#include "metrics.h"
#include "video/clock.h"

#define BOUNDARY "sunder-picture"
#define PLAIN "text/plain; charset=utf-8"
#define POLICY "default-src 'self'; img-src 'self' blob: data:; base-uri 'none'; form-action 'none'"
#define WRONG_PASSWORD_SECONDS 0.25 /* slows guessing */

enum {
    MAX_CONNECTIONS = 64,
    STALL_SECONDS = 10, /* after which a connection that neither sends nor takes is closed */
    NICENESS = 10,      /* a tenth of the share of the threads that detect */
    BLOCK_BYTES = 64 << 10,
};

typedef struct MHD_Connection Connection;
typedef struct MHD_Response Response;

struct Server {
    Site *site;
    int listener;
    struct MHD_Daemon *daemon;
};

/* One viewer's Motion JPEG. */
typedef struct Stream {
    Pictures *pictures;
    PictureRequest request;
    AVBPrint part;
    size_t sent; /* of the part */
} Stream;

static enum MHD_Result reply(Connection *connection, unsigned status, const char *type,
                             Response *response)
{
    if (!response)
        return MHD_NO;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    MHD_add_response_header(response, "Content-Security-Policy", POLICY);
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    if (status == MHD_HTTP_UNAUTHORIZED)
        MHD_add_response_header(response, MHD_HTTP_HEADER_WWW_AUTHENTICATE,
                                "Basic realm=\"sunder\", charset=\"UTF-8\"");
    if (status == MHD_HTTP_METHOD_NOT_ALLOWED)
        MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
    const enum MHD_Result result = MHD_queue_response(connection, status, response);
    MHD_destroy_response(response);
    return result;
}

static Response *copy_of(const void *bytes, size_t size)
{
    return MHD_create_response_from_buffer(size, (void *)bytes, MHD_RESPMEM_MUST_COPY);
}

static enum MHD_Result say(Connection *connection, unsigned status, const char *text)
{
    return reply(connection, status, PLAIN, copy_of(text, strlen(text)));
}

static const char *parameter(Connection *connection, const char *name)
{
    return MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, name);
}

static enum MHD_Result send_picture(Connection *connection, Pictures *pictures, Layer layer)
{
    const char *after = parameter(connection, "after");
    PictureRequest request = {layer, !after, after ? strtoll(after, NULL, 10) : 0};
    AVBufferRef *jpeg = pictures_await(pictures, &request);
    if (!jpeg)
        return after ? say(connection, MHD_HTTP_NO_CONTENT, "")
                     : say(connection, MHD_HTTP_SERVICE_UNAVAILABLE, "There is no picture now.\n");
    char number[32];
    snprintf(number, sizeof number, "%" PRId64, request.after);
    Response *response = copy_of(jpeg->data, jpeg->size);
    av_buffer_unref(&jpeg);
    if (response)
        MHD_add_response_header(response, "Sunder-Picture", number);
    return reply(connection, MHD_HTTP_OK, "image/jpeg", response);
}

/* While no frame comes the last is repeated, since only a write shows that a viewer has left. */
static bool next_part(Stream *stream)
{
    AVBufferRef *jpeg = pictures_await(stream->pictures, &stream->request);
    if (jpeg) {
        av_bprint_clear(&stream->part);
        av_bprintf(&stream->part,
                   "--" BOUNDARY "\r\nContent-Type: image/jpeg\r\nContent-Length: %zu\r\n\r\n",
                   jpeg->size);
        av_bprint_append_data(&stream->part, (const char *)jpeg->data, (unsigned)jpeg->size);
    }
    if (jpeg || !stream->part.len)
        av_bprintf(&stream->part, "\r\n");
    av_buffer_unref(&jpeg);
    stream->sent = 0;
    return av_bprint_is_complete(&stream->part) && !pictures_are_stopped(stream->pictures);
}

static ssize_t read_stream(void *arg, uint64_t position, char *buffer, size_t room)
{
    (void)position;
    Stream *stream = arg;
    if (stream->sent == stream->part.len && !next_part(stream))
        return MHD_CONTENT_READER_END_OF_STREAM;
    const size_t size = FFMIN(room, stream->part.len - stream->sent);
    memcpy(buffer, stream->part.str + stream->sent, size);
    stream->sent += size;
    return (ssize_t)size;
}

static void free_stream(void *arg)
{
    Stream *stream = arg;
    av_bprint_finalize(&stream->part, NULL);
    free(stream);
}

static enum MHD_Result send_stream(Connection *connection, Pictures *pictures, Layer layer)
{
    Stream *stream = malloc(sizeof *stream);
    if (!stream)
        return MHD_NO;
    *stream = (Stream){pictures, .request.layer = layer};
    av_bprint_init(&stream->part, 0, AV_BPRINT_SIZE_UNLIMITED);
    Response *response = MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_BYTES,
                                                           read_stream, stream, free_stream);
    if (!response)
        free_stream(stream);
    return reply(connection, MHD_HTTP_OK, "multipart/x-mixed-replace; boundary=" BOUNDARY,
                 response);
}

static enum MHD_Result send_layer(Connection *connection, Pictures *pictures, bool streamed)
{
    const char *name = parameter(connection, "layer");
    for (Layer layer = 0; layer < LAYER_COUNT; layer++)
        if (!name || !strcmp(name, layer_name(layer)))
            return (streamed ? send_stream : send_picture)(connection, pictures, layer);
    return say(connection, MHD_HTTP_BAD_REQUEST,
               "The layers are input, background, foreground, mask and overlay.\n");
}

static enum MHD_Result send_figures(Connection *connection, Site *site, bool metrics)
{
    AVBPrint text;
    av_bprint_init(&text, 0, AV_BPRINT_SIZE_UNLIMITED);
    if (metrics)
        metrics_print(&text, &site->board, pictures_encoded(site->pictures));
    else
        board_print_status(&text, &site->board);
    Response *response = av_bprint_is_complete(&text) ? copy_of(text.str, text.len) : NULL;
    av_bprint_finalize(&text, NULL);
    return reply(connection, MHD_HTTP_OK, metrics ? METRICS_TYPE : "application/json", response);
}

static enum MHD_Result send_health(Connection *connection, Board *board)
{
    const Tally tally = board_tally(board);
    char line[32];
    snprintf(line, sizeof line, "%s\n", input_state_name(tally.state));
    return say(connection,
               tally.state == STATE_RUNNING ? MHD_HTTP_OK : MHD_HTTP_SERVICE_UNAVAILABLE, line);
}

static enum MHD_Result send_file(Connection *connection, const char *name)
{
    const char *text = embedded_text(*name ? name : "live.html");
    const char *type = !*name                      ? "text/html; charset=utf-8"
                       : av_match_ext(name, "css") ? "text/css; charset=utf-8"
                       : av_match_ext(name, "js")  ? "text/javascript; charset=utf-8"
                                                   : NULL;
    return text && type ? reply(connection, MHD_HTTP_OK, type, copy_of(text, strlen(text)))
                        : say(connection, MHD_HTTP_NOT_FOUND, "There is no such page.\n");
}

static enum MHD_Result route(Connection *connection, Site *site, const char *name)
{
    if (!strcmp(name, "snapshot.jpg") || !strcmp(name, "stream.mjpg"))
        return send_layer(connection, site->pictures, !strcmp(name, "stream.mjpg"));
    if (!strcmp(name, "status") || !strcmp(name, "metrics"))
        return send_figures(connection, site, !strcmp(name, "metrics"));
    return !strcmp(name, "health") ? send_health(connection, &site->board)
                                   : send_file(connection, name);
}

static bool has_password(Connection *connection, const Access *access)
{
    char *password = NULL, *user = MHD_basic_auth_get_username_password(connection, &password);
    const bool allowed = access_allows_password(access, password);
    if (!allowed && password)
        clock_sleep(WRONG_PASSWORD_SECONDS);
    MHD_free(user);
    MHD_free(password);
    return allowed;
}

static enum MHD_Result answer(void *arg, Connection *connection, const char *path,
                              const char *method, const char *version, const char *body,
                              size_t *body_size, void **request)
{
    (void)version, (void)body;
    Site *site = arg;
    if (strcmp(method, MHD_HTTP_METHOD_GET) != 0 && strcmp(method, MHD_HTTP_METHOD_HEAD) != 0)
        return say(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "Nothing can be changed here.\n");
    if (!*request) { /* an answer before the request's end would close the connection */
        *request = site;
        return MHD_YES;
    }
    if (*body_size)
        return MHD_NO;
    const char *host =
        MHD_lookup_connection_value(connection, MHD_HEADER_KIND, MHD_HTTP_HEADER_HOST);
    if (!access_allows_host(&site->access, host))
        return say(connection, MHD_HTTP_FORBIDDEN,
                   "sunder does not answer to this host name; --serve-host adds one.\n");
    if (!has_password(connection, &site->access))
        return say(connection, MHD_HTTP_UNAUTHORIZED, "This needs the password.\n");
    return route(connection, site, path + (*path == '/'));
}

/* On Linux a thread has a niceness of its own, which those that it starts inherit. */
static void *start_daemon(void *arg)
{
    Server *server = arg;
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    server->daemon =
        MHD_start_daemon(MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC,
                         0, NULL, NULL, answer, server->site, MHD_OPTION_LISTEN_SOCKET,
                         server->listener, MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS,
                         MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)STALL_SECONDS, MHD_OPTION_END);
    return NULL;
}

bool server_start(Server **handle, Site *site, Error *error)
{
    Server *server = *handle = calloc(1, sizeof *server);
    if (!server)
        return fail_memory(error);
    char url[URL_BYTES];
    server->site = site;
    server->listener = access_listen(&site->access, url, error);
    if (server->listener < 0)
        return false;
    pthread_t starter;
    if (pthread_create(&starter, NULL, start_daemon, server) == 0)
        pthread_join(starter, NULL);
    if (!server->daemon)
        return fail(error, "--serve %s: cannot start the server", site->access.settings->address);
    message_note("the live page is at %s", url);
    return true;
}

void server_stop(Server **server)
{
    if (*server && (*server)->daemon) {
        pictures_stop((*server)->site->pictures);
        MHD_stop_daemon((*server)->daemon);
    }
    free(*server);
    *server = NULL;
}
