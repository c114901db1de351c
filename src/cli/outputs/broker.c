#include "broker.h"

#include <errno.h>
#include <inttypes.h>
#include <libavutil/avstring.h>
#include <math.h>
#include <mosquitto.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "cli/common/message.h"
#include "video/clock.h"

#define TICK_SECONDS 0.05 /* the longest that a message waits for the thread to look */
#define FIRST_RETRY_SECONDS 0.5
#define LAST_RETRY_SECONDS 10.0
#define CLOSE_SECONDS 3.0 /* at the end, for the broker to answer each time */
#define FRESH_SECONDS 5.0 /* older motion must not switch a light on */

enum {
    BACKLOG = 4096,         /* events kept for a broker that is away: about a megabyte */
    KEEPALIVE_SECONDS = 30, /* the broker sends the last will after one and a half of these */
    AT_LEAST_ONCE = 1,
};

typedef struct Post {
    char *event;
    CameraState state;
    double time;
} Post;

struct Broker {
    BrokerSettings settings;
    pthread_t thread;
    atomic_bool closing;
    atomic_long answers;     /* from the broker, to tell a slow one from a dead one */
    atomic_long undelivered; /* events, the dropped ones included */
    _Atomic int64_t numbers[TOPICS_MAX_NUMBERS];

    pthread_mutex_t lock; /* of the rest of this group; never held across a network call */
    Post backlog[BACKLOG];
    int first, count;
    CameraState state;

    /* The thread's own. */
    Post sending; /* out of the backlog, and kept until it is acknowledged */
    char complaint[256];
};

/* One connection. A new one starts from nothing, so libmosquitto hoards no messages. */
typedef struct Session {
    Broker *broker;
    struct mosquitto *client;
    bool accepted, announced;
    CameraState shown;
    int64_t numbers_shown[TOPICS_MAX_NUMBERS];
    int unanswered; /* messages */
    bool event_sent;
    char cause[256];
} Session;

void broker_set_number(Broker *broker, int index, int64_t number)
{
    broker->numbers[index] = number;
}

void broker_post(Broker *broker, CameraState state, const char *event)
{
    char *copy = event ? strdup(event) : NULL;
    broker->undelivered += event != NULL;
    pthread_mutex_lock(&broker->lock);
    broker->state = state;
    if (copy && broker->count == BACKLOG) {
        free(broker->backlog[broker->first].event);
        broker->first = (broker->first + 1) % BACKLOG;
        broker->count--;
    }
    if (copy)
        broker->backlog[(broker->first + broker->count++) % BACKLOG] =
            (Post){copy, state, clock_now()};
    pthread_mutex_unlock(&broker->lock);
}

/* Fills broker->sending if there is an event, and returns the state to show with it. */
static CameraState take_post(Broker *broker)
{
    Post *post = &broker->sending;
    pthread_mutex_lock(&broker->lock);
    if (!post->event && broker->count) {
        *post = broker->backlog[broker->first];
        broker->first = (broker->first + 1) % BACKLOG;
        broker->count--;
    }
    const CameraState now = broker->state;
    pthread_mutex_unlock(&broker->lock);
    return post->event && clock_now() - post->time < FRESH_SECONDS ? post->state : now;
}

static void note_cause(Session *session, const char *cause)
{
    if (!*session->cause)
        av_strlcpy(session->cause, cause, sizeof session->cause);
}

static bool check(Session *session, int status)
{
    if (status != MOSQ_ERR_SUCCESS)
        note_cause(session, status == MOSQ_ERR_EAI         ? "its name cannot be resolved"
                            : status == MOSQ_ERR_KEEPALIVE ? "it does not answer"
                                                           : mosquitto_strerror(status));
    return status == MOSQ_ERR_SUCCESS;
}

static void on_connect(struct mosquitto *client, void *user, int refusal)
{
    (void)client;
    Session *session = user;
    Broker *broker = session->broker;
    session->accepted = !refusal;
    if (refusal) {
        note_cause(session, mosquitto_connack_string(refusal));
    } else if (*broker->complaint) {
        message_note("MQTT broker %s:%d: is back", broker->settings.host, broker->settings.port);
        *broker->complaint = '\0';
    }
}

static void on_publish(struct mosquitto *client, void *user, int id)
{
    (void)client, (void)id;
    Session *session = user;
    session->unanswered--;
    session->broker->answers++;
}

/* Only the log tells why TLS failed. */
static void on_log(struct mosquitto *client, void *user, int level, const char *text)
{
    (void)client;
    if (level == MOSQ_LOG_ERR)
        note_cause(user, text);
}

/* Keeps OpenSSL from asking for a key's passphrase on the terminal. */
static int no_passphrase(char *buffer, int size, int writing, void *user)
{
    (void)buffer, (void)size, (void)writing, (void)user;
    return 0;
}

static const char *or_null(const char *text)
{
    return *text ? text : NULL;
}

static int set_tls(struct mosquitto *client, const BrokerSettings *settings)
{
    const int status = mosquitto_int_option(client, MOSQ_OPT_TLS_USE_OS_CERTS, !*settings->ca);
    return status || !*settings->ca
               ? status
               : mosquitto_tls_set(client, settings->ca, NULL, or_null(settings->certificate),
                                   or_null(settings->key), no_passphrase);
}

static bool dial(Session *session)
{
    const BrokerSettings *settings = &session->broker->settings;
    struct mosquitto *client = session->client =
        mosquitto_new(settings->topics.client, true, session);
    if (!client)
        return check(session, MOSQ_ERR_ERRNO);
    mosquitto_connect_callback_set(client, on_connect);
    mosquitto_publish_callback_set(client, on_publish);
    mosquitto_log_callback_set(client, on_log);
    mosquitto_int_option(client, MOSQ_OPT_TCP_NODELAY, 1);
    return check(session, mosquitto_will_set(client, settings->topics.status, strlen("offline"),
                                             "offline", AT_LEAST_ONCE, true)) &&
           check(session, mosquitto_username_pw_set(client, or_null(settings->user),
                                                    or_null(settings->password))) &&
           (!settings->tls || check(session, set_tls(client, settings))) &&
           check(session,
                 mosquitto_connect(client, settings->host, settings->port, KEEPALIVE_SECONDS));
}

static bool publish(Session *session, const char *topic, const char *text, bool retain)
{
    session->unanswered++;
    return check(session, mosquitto_publish(session->client, NULL, topic, (int)strlen(text), text,
                                            AT_LEAST_ONCE, retain));
}

static bool publish_numbers(Session *session, bool all)
{
    const TextList *topics = &session->broker->settings.topics.numbers;
    bool ok = true;
    for (int i = 0; ok && i < topics->count; i++) {
        const int64_t number = session->broker->numbers[i];
        if (!all && number == session->numbers_shown[i])
            continue;
        char text[24];
        snprintf(text, sizeof text, "%" PRId64, session->numbers_shown[i] = number);
        ok = publish(session, topics->items[i], text, true);
    }
    return ok;
}

/* Called when all that was sent has been acknowledged. A new session repeats the retained topics,
 * since a broker that restarted may have lost them. */
static bool send_next(Session *session)
{
    Broker *broker = session->broker;
    const Topics *topics = &broker->settings.topics;
    if (session->event_sent) {
        free(broker->sending.event);
        broker->sending.event = NULL;
        broker->undelivered--;
    }
    const CameraState state = take_post(broker), shown = session->shown;
    const bool first = !session->announced;
    session->announced = true;
    session->shown = state;
    session->event_sent = broker->sending.event != NULL;
    bool ok = true;
    for (int i = 0; ok && first && i < topics->configs.count; i++)
        ok = publish(session, topics->config_topics.items[i], topics->configs.items[i], true);
    ok = ok && publish_numbers(session, first);
    for (int i = 0; ok && i < topics->occupancy.count; i++)
        if (first || state.occupied[i] != shown.occupied[i])
            ok = publish(session, topics->occupancy.items[i], state.occupied[i] ? "ON" : "OFF",
                         true);
    if (ok && (first || state.motion != shown.motion))
        ok = publish(session, topics->motion, state.motion ? "ON" : "OFF", true);
    if (ok && (first || state.online != shown.online))
        ok = publish(session, topics->status, state.online ? "online" : "offline", true);
    return ok &&
           (!session->event_sent || publish(session, topics->event, broker->sending.event, false));
}

/* True once it is closing and everything is delivered; false when the connection fails. */
static bool converse(Session *session)
{
    do {
        const bool closing = session->broker->closing;
        if (!session->accepted || session->unanswered)
            continue;
        if (!send_next(session))
            return false;
        if (closing && !session->unanswered)
            return mosquitto_disconnect(session->client), true;
    } while (check(session, mosquitto_loop(session->client, (int)(1000 * TICK_SECONDS), 1)));
    return false;
}

static void complain(Broker *broker, char *cause)
{
    const size_t length = strlen(cause);
    if (length && cause[length - 1] == '.')
        cause[length - 1] = '\0';
    if (strcmp(cause, broker->complaint) != 0)
        message_error("MQTT broker %s:%d: %s; trying again", broker->settings.host,
                      broker->settings.port, cause);
    av_strlcpy(broker->complaint, cause, sizeof broker->complaint);
}

static void *keep_connected(void *arg)
{
    Broker *broker = arg;
    for (double wait = FIRST_RETRY_SECONDS;; wait = fmin(2 * wait, LAST_RETRY_SECONDS)) {
        const bool last_try = broker->closing;
        Session session = {.broker = broker};
        const bool done = dial(&session) && converse(&session);
        mosquitto_destroy(session.client);
        if (!done)
            complain(broker, session.cause);
        if (done || last_try)
            return NULL;
        if (session.accepted)
            wait = FIRST_RETRY_SECONDS;
        for (const double until = clock_now() + wait; clock_now() < until && !broker->closing;)
            clock_sleep(TICK_SECONDS);
    }
}

static void free_broker(Broker *broker)
{
    for (int i = 0; i < broker->count; i++)
        free(broker->backlog[(broker->first + i) % BACKLOG].event);
    free(broker->sending.event);
    pthread_mutex_destroy(&broker->lock);
    free(broker);
    mosquitto_lib_cleanup();
}

bool broker_open(Broker **out, const BrokerSettings *settings, Error *error)
{
    const TextList *configs = &settings->topics.config_topics;
    const char *const topics[] = {settings->topics.status, configs->count ? configs->items[0] : ""};
    for (size_t i = 0; i < sizeof topics / sizeof *topics; i++)
        if (mosquitto_validate_utf8(topics[i], (int)strlen(topics[i])))
            return fail(error, "%s: an MQTT topic must be printable UTF-8", topics[i]);
    Broker *broker = calloc(1, sizeof *broker);
    if (!broker)
        return fail_memory(error);
    broker->settings = *settings;
    pthread_mutex_init(&broker->lock, NULL);
    mosquitto_lib_init();
    if (pthread_create(&broker->thread, NULL, keep_connected, broker) != 0) {
        free_broker(broker);
        return fail_memory(error);
    }
    *out = broker;
    return true;
}

long broker_close(Broker **handle)
{
    Broker *broker = *handle;
    *handle = NULL;
    broker->closing = true;
    int status;
    long answers;
    do {
        answers = broker->answers;
        const struct timespec limit = clock_timespec(clock_read(CLOCK_REALTIME) + CLOSE_SECONDS);
        status = pthread_timedjoin_np(broker->thread, NULL, &limit);
    } while (status == ETIMEDOUT && broker->answers != answers);
    const long undelivered = broker->undelivered;
    /* Nothing interrupts a name lookup or a connect(), so a stuck thread ends with the process. */
    if (status == 0) {
        topics_free(&broker->settings.topics);
        free_broker(broker);
    } else {
        pthread_detach(broker->thread);
    }
    return undelivered;
}
