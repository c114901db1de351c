#include "mqtt.h"

#include <ctype.h>
#include <errno.h>
#include <libavutil/avstring.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "broker.h"
#include "cli/common/text.h"

#define URL_FORM "--mqtt takes mqtt://[USER[:PASSWORD]@]HOST[:PORT], or mqtts:// for TLS"

enum { PLAIN_PORT = 1883, TLS_PORT = 8883 };

struct Mqtt {
    Broker *broker;
    CameraState state;
    Counts counts; /* of all inputs */
    int zone_count;
};

/* Copies [from, to), reading % with two hex digits as an escape, as in a camera's URL. */
static bool unescape(char out[BROKER_TEXT_BYTES], const char *from, const char *to)
{
    if (to - from >= BROKER_TEXT_BYTES)
        return false;
    for (; from < to; from++) {
        const bool escape = *from == '%' && to - from > 2 && isxdigit((unsigned char)from[1]) &&
                            isxdigit((unsigned char)from[2]);
        *out++ = (char)(escape ? strtol((char[]){from[1], from[2], 0}, NULL, 16) : *from);
        from += escape ? 2 : 0;
    }
    return true;
}

/* Its errors never quote the URL, which may hold a password in a place that we don't expect. */
static bool parse_url(BrokerSettings *out, const char *url, Error *error)
{
    const char *host = url, *at = strrchr(url, '@');
    out->tls = av_stristart(url, "mqtts://", &host);
    if (!out->tls && !av_stristart(url, "mqtt://", &host) && at)
        return fail(error, URL_FORM);
    if (at) {
        const char *colon = memchr(host, ':', (size_t)(at - host));
        if (!unescape(out->user, host, colon ? colon : at) || !*out->user ||
            !unescape(out->password, colon ? colon + 1 : at, at))
            return fail(error, URL_FORM);
        host = at + 1;
    }
    const bool bracketed = *host == '['; /* IPv6 */
    host += bracketed;
    const char *end = host + strcspn(host, bracketed ? "]" : ":/");
    const char *rest = end + (*end == ']');
    long port = out->tls ? TLS_PORT : PLAIN_PORT;
    if (*rest == ':')
        port = strtol(rest + 1, (char **)&rest, 10);
    if (end == host || !unescape(out->host, host, end) || port < 1 || port > UINT16_MAX ||
        rest[*rest == '/'] || (bracketed && !*end))
        return fail(error, URL_FORM);
    out->port = (int)port;
    return true;
}

static bool check_options(const BrokerSettings *out, const MqttSettings *settings, Error *error)
{
    if (!out->tls && (settings->ca || settings->certificate))
        return fail(error, "certificates need an --mqtt that starts with mqtts://");
    if (!settings->certificate != !settings->key || (settings->certificate && !settings->ca))
        return fail(error, "--mqtt-cert needs both --mqtt-key and --mqtt-ca");
    if (settings->password_file && (!*out->user || *out->password))
        return fail(error, "--mqtt-password-file needs an --mqtt with a user and no password");
    if (settings->name && strlen(settings->name) > TOPIC_NAME_BYTES)
        return fail(error, "--mqtt-name is over %d bytes long", TOPIC_NAME_BYTES);
    const char *const topics[] = {settings->topic, settings->discovery};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(topics); i++)
        if (topics[i] && (strpbrk(topics[i], "+#") || strlen(topics[i]) > TOPIC_NAME_BYTES))
            return fail(error, "%s: a topic has at most %d bytes, and neither + nor #", topics[i],
                        TOPIC_NAME_BYTES);
    return true;
}

static bool take_file(char out[PATH_MAX], const char *path, Error *error)
{
    av_strlcpy(out, path ? path : "", PATH_MAX);
    return !path || access(path, R_OK) == 0 ||
           fail(error, "%s: cannot read: %s", path, strerror(errno));
}

static bool take_password(BrokerSettings *out, const char *path, Error *error)
{
    return !path || text_load_password(path, out->password, sizeof out->password, error);
}

ExitStatus mqtt_open(Mqtt **mqtt, const Arguments *arguments, Error *error)
{
    const MqttSettings *settings = &arguments->mqtt;
    *mqtt = NULL;
    if (!settings->url)
        return STATUS_OK;
    BrokerSettings out = {0};
    if (!parse_url(&out, settings->url, error) || !check_options(&out, settings, error))
        return STATUS_USAGE;
    if ((topics_name(&out.topics, arguments) || fail_memory(error)) &&
        take_password(&out, settings->password_file, error) &&
        take_file(out.ca, settings->ca, error) &&
        take_file(out.certificate, settings->certificate, error) &&
        take_file(out.key, settings->key, error) &&
        ((*mqtt = calloc(1, sizeof **mqtt)) || fail_memory(error)) &&
        broker_open(&(*mqtt)->broker, &out, error)) {
        (*mqtt)->zone_count = arguments->zones.names.count;
        return STATUS_OK;
    }
    topics_free(&out.topics);
    free(*mqtt);
    *mqtt = NULL;
    return STATUS_FAILED;
}

void mqtt_input_ready(Mqtt *mqtt)
{
    if (!mqtt)
        return;
    mqtt->state.online = true;
    broker_post(mqtt->broker, mqtt->state, NULL);
}

static void count_passage(Mqtt *mqtt, const Event *event)
{
    event_count(&mqtt->counts, event);
    if (event->type == EVENT_LINE_CROSS) {
        const LineCount *line = &mqtt->counts.lines[event->number];
        const bool right = event->side == SUNDER_SIDE_RIGHT;
        broker_set_number(mqtt->broker, mqtt->zone_count + 2 * event->number + right,
                          right ? line->right : line->left);
    } else {
        const ZoneCount *zone = &mqtt->counts.zones[event->number];
        mqtt->state.occupied[event->number] = zone->entered > zone->left;
        broker_set_number(mqtt->broker, event->number, zone->entered - zone->left);
    }
}

void mqtt_record(Mqtt *mqtt, const Event *event, const char *input)
{
    if (!mqtt)
        return;
    switch (event->type) {
    case EVENT_MOTION_START: mqtt->state.motion = true; break;
    case EVENT_MOTION_END: mqtt->state.motion = false; break;
    case EVENT_ZONE_ENTER:
    case EVENT_ZONE_LEAVE:
    case EVENT_LINE_CROSS: count_passage(mqtt, event); break;
    case EVENT_INPUT_BACK: mqtt->state.online = true; break;
    case EVENT_INPUT_LOST:
    case EVENT_INPUT_DONE: mqtt->state = (CameraState){0}; break;
    default: break;
    }
    AVBPrint json;
    av_bprint_init(&json, 0, AV_BPRINT_SIZE_UNLIMITED);
    const bool whole = json_print(&json, event_to_json(event, input));
    broker_post(mqtt->broker, mqtt->state, whole ? json.str : NULL);
    av_bprint_finalize(&json, NULL);
}

bool mqtt_close(Mqtt **mqtt)
{
    if (!*mqtt)
        return true;
    const long undelivered = broker_close(&(*mqtt)->broker);
    free(*mqtt);
    *mqtt = NULL;
    if (undelivered)
        message_error("the MQTT broker did not get %ld of the events", undelivered);
    return !undelivered;
}
