#include "mqtt.h"

#include <ctype.h>
#include <errno.h>
#include <libavutil/avstring.h>
#include <libavutil/crc.h>
#include <libavutil/mem.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "broker.h"
#include "cli/common/text.h"

#define URL_FORM "--mqtt takes mqtt://[USER[:PASSWORD]@]HOST[:PORT], or mqtts:// for TLS"

enum { PLAIN_PORT = 1883, TLS_PORT = 8883, MAX_NAME_BYTES = 255 };

struct Mqtt {
    Broker *broker;
    CameraState state;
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
    if (settings->name && strlen(settings->name) > MAX_NAME_BYTES)
        return fail(error, "--mqtt-name is over %d bytes long", MAX_NAME_BYTES);
    const char *const topics[] = {settings->topic, settings->discovery};
    for (size_t i = 0; i < FF_ARRAY_ELEMS(topics); i++)
        if (topics[i] && (strpbrk(topics[i], "+#") || strlen(topics[i]) > MAX_NAME_BYTES))
            return fail(error, "%s: a topic has at most %d bytes, and neither + nor #", topics[i],
                        MAX_NAME_BYTES);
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
    char *text;
    if (!path)
        return true;
    if (!text_load(path, &text, error))
        return false;
    text[strcspn(text, "\n")] = '\0';
    const size_t length = av_strlcpy(out->password, text, sizeof out->password);
    av_free(text);
    return (length && length < sizeof out->password) ||
           fail(error, "%s: its first line is not a password", path);
}

/* A camera with a config file of its own is named after that: several may share one host. */
static void find_name(char name[MAX_NAME_BYTES + 1], const Arguments *arguments)
{
    const TextList *configs = &arguments->configs;
    Address address;
    if (configs->count && !arguments->options.operands.count)
        address_parse(&address, configs->items[configs->count - 1], NULL);
    else
        address_parse(&address, arguments->inputs.items[0], arguments->source.format);
    av_strlcpy(name, arguments->mqtt.name ? arguments->mqtt.name : address.stem,
               MAX_NAME_BYTES + 1);
}

/* A name is one level of a topic, whatever it holds. */
static void add_level(AVBPrint *out, const char *name)
{
    for (int length; *name; name += length ? length : 1) {
        const unsigned char byte = (unsigned char)*name;
        length = utf8_length(name);
        if (!length || iscntrl(byte) || strchr("/+#%", byte))
            av_bprintf(out, "%%%02X", byte);
        else
            av_bprint_append_data(out, name, (unsigned)length);
    }
}

/* Home Assistant's MQTT discovery: one device with one motion sensor. */
static bool describe_sensor(BrokerSettings *out, const char *prefix, const char *name)
{
    snprintf(out->config_topic, sizeof out->config_topic, "%s/binary_sensor/%s/config", prefix,
             out->client);
    Json sensor = json_new_object(), device = json_new_object(), identifiers = json_new_array();
    json_put_text(&identifiers, NULL, out->client);
    json_put_child(&device, "identifiers", identifiers);
    json_put_text(&device, "model", "sunder");
    json_put_text(&device, "name", name);
    json_put_text(&device, "sw_version", sunder_version());
    json_put_text(&sensor, "name", "Motion");
    json_put_text(&sensor, "device_class", "motion");
    json_put_text(&sensor, "unique_id", out->client);
    json_put_text(&sensor, "state_topic", out->motion_topic);
    json_put_text(&sensor, "availability_topic", out->status_topic);
    json_put_child(&sensor, "device", device);
    AVBPrint config;
    av_bprint_init_for_buffer(&config, out->config, sizeof out->config);
    return json_print(&config, sensor);
}

static bool name_topics(BrokerSettings *out, const Arguments *arguments)
{
    const MqttSettings *settings = &arguments->mqtt;
    char name[MAX_NAME_BYTES + 1], base[BROKER_TEXT_BYTES];
    find_name(name, arguments);
    AVBPrint topic;
    av_bprint_init_for_buffer(&topic, base, sizeof base);
    av_bprintf(&topic, "%s", settings->topic ? settings->topic : "sunder/");
    if (!settings->topic)
        add_level(&topic, name);
    if (base[topic.len - 1] == '/')
        base[--topic.len] = '\0';
    snprintf(out->status_topic, sizeof out->status_topic, "%s/status", base);
    snprintf(out->motion_topic, sizeof out->motion_topic, "%s/motion", base);
    snprintf(out->event_topic, sizeof out->event_topic, "%s/event", base);
    /* The same at every start, so that a new connection ends a dead one before it says "online",
     * and Home Assistant keeps the sensor's history. */
    snprintf(out->client, sizeof out->client, "sunder%08x",
             (unsigned)av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX,
                              (const uint8_t *)base, topic.len));
    return av_match_name(settings->discovery, "off,no") ||
           describe_sensor(out, settings->discovery, name);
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
    if ((name_topics(&out, arguments) || fail_memory(error)) &&
        take_password(&out, settings->password_file, error) &&
        take_file(out.ca, settings->ca, error) &&
        take_file(out.certificate, settings->certificate, error) &&
        take_file(out.key, settings->key, error) &&
        ((*mqtt = calloc(1, sizeof **mqtt)) || fail_memory(error)) &&
        broker_open(&(*mqtt)->broker, &out, error))
        return STATUS_OK;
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

void mqtt_record(Mqtt *mqtt, const Event *event, const char *input)
{
    if (!mqtt)
        return;
    switch (event->type) {
    case EVENT_MOTION_START: mqtt->state.motion = true; break;
    case EVENT_MOTION_END: mqtt->state.motion = false; break;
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
