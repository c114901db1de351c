#include "topics.h"

#include <ctype.h>
#include <libavutil/avstring.h>
#include <libavutil/crc.h>
#include <libavutil/mem.h>
#include <string.h>

#include "cli/common/json.h"

enum { TOPIC_BYTES = 2048 }; /* two names, with every byte escaped, and a few words */

typedef struct Namer {
    Topics *topics;
    const char *discovery; /* its prefix, or NULL */
    char camera[TOPIC_NAME_BYTES + 1], base[TOPIC_BYTES];
} Namer;

/* A kind of entity of Home Assistant's. */
typedef struct Sensor {
    const char *group, *leaf; /* its topic is GROUP/NAME/LEAF */
    const char *component;
    const char *class_key, *class_name;
} Sensor;

static const Sensor MOTION = {NULL, "motion", "binary_sensor", "device_class", "motion"};
static const Sensor OCCUPANCY = {"zone", "occupancy", "binary_sensor", "device_class", "occupancy"};
static const Sensor INSIDE = {"zone", "count", "sensor", "state_class", "measurement"};
/* Of this class, Home Assistant takes a fall to 0 for a restart, and keeps its own sum. */
static const Sensor LEFT = {"line", "left", "sensor", "state_class", "total_increasing"};
static const Sensor RIGHT = {"line", "right", "sensor", "state_class", "total_increasing"};

/* A camera with a config file of its own is named after that: several may share one host. */
static void find_name(char name[TOPIC_NAME_BYTES + 1], const Arguments *arguments)
{
    const TextList *configs = &arguments->configs;
    Address address;
    if (configs->count && !arguments->options.operands.count)
        address_parse(&address, configs->items[configs->count - 1], NULL);
    else
        address_parse(&address, arguments->inputs.items[0], arguments->source.format);
    av_strlcpy(name, arguments->mqtt.name ? arguments->mqtt.name : address.stem,
               TOPIC_NAME_BYTES + 1);
}

/* A name is one level of a topic, whatever it holds. */
static void add_level(char topic[TOPIC_BYTES], const char *name)
{
    for (int length; *name; name += length ? length : 1) {
        const unsigned char byte = (unsigned char)*name;
        length = utf8_length(name);
        if (!length || iscntrl(byte) || strchr("/+#%", byte))
            av_strlcatf(topic, TOPIC_BYTES, "%%%02X", byte);
        else
            av_strlcatf(topic, TOPIC_BYTES, "%.*s", length, name);
    }
}

static unsigned checksum(const char *text)
{
    return av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX, (const uint8_t *)text,
                  strlen(text));
}

static Json device_of(const Namer *namer)
{
    Json device = json_new_object(), identifiers = json_new_array();
    json_put_text(&identifiers, NULL, namer->topics->client);
    json_put_child(&device, "identifiers", identifiers);
    json_put_text(&device, "model", "sunder");
    json_put_text(&device, "name", namer->camera);
    json_put_text(&device, "sw_version", sunder_version());
    return device;
}

/* Home Assistant's MQTT discovery. An id may hold only letters and digits of ASCII, _ and -. */
static bool describe(const Namer *namer, const Sensor *sensor, const char *name, const char *topic)
{
    Topics *topics = namer->topics;
    char id[64], title[TOPIC_BYTES] = "Motion", config_topic[TOPIC_BYTES];
    av_strlcpy(id, topics->client, sizeof id);
    if (name) {
        av_strlcatf(id, sizeof id, "_%08x_%s", checksum(name), sensor->leaf);
        snprintf(title, sizeof title, "%s %s", name, sensor->leaf);
    }
    snprintf(config_topic, sizeof config_topic, "%s/%s/%s/config", namer->discovery,
             sensor->component, id);
    Json json = json_new_object();
    json_put_text(&json, "name", title);
    json_put_text(&json, sensor->class_key, sensor->class_name);
    json_put_text(&json, "unique_id", id);
    json_put_text(&json, "state_topic", topic);
    json_put_text(&json, "availability_topic", topics->status);
    json_put_child(&json, "device", device_of(namer));
    AVBPrint config;
    av_bprint_init(&config, 0, AV_BPRINT_SIZE_UNLIMITED);
    const bool ok = json_print(&config, json) && text_list_add_copy(&topics->configs, config.str) &&
                    text_list_add_copy(&topics->config_topics, config_topic);
    av_bprint_finalize(&config, NULL);
    return ok;
}

static bool add_sensor(TextList *list, const Namer *namer, const Sensor *sensor, const char *name)
{
    char topic[TOPIC_BYTES] = "";
    av_strlcatf(topic, sizeof topic, "%s/%s/", namer->base, sensor->group);
    add_level(topic, name);
    av_strlcatf(topic, sizeof topic, "/%s", sensor->leaf);
    return text_list_add_copy(list, topic) &&
           (!namer->discovery || describe(namer, sensor, name, topic));
}

bool topics_name(Topics *topics, const Arguments *arguments)
{
    const MqttSettings *settings = &arguments->mqtt;
    Namer namer = {topics,
                   av_match_name(settings->discovery, "off,no") ? NULL : settings->discovery,
                   .base = "sunder/"};
    char *base = namer.base;
    find_name(namer.camera, arguments);
    if (settings->topic)
        av_strlcpy(base, settings->topic, TOPIC_BYTES);
    else
        add_level(base, namer.camera);
    if (base[strlen(base) - 1] == '/')
        base[strlen(base) - 1] = '\0';
    *topics = (Topics){.status = av_asprintf("%s/status", base),
                       .motion = av_asprintf("%s/%s", base, MOTION.leaf),
                       .event = av_asprintf("%s/event", base)};
    /* The same at every start, so that a new connection ends a dead one before it says "online",
     * and Home Assistant keeps the sensors' history. */
    snprintf(topics->client, sizeof topics->client, "sunder%08x", checksum(base));

    const TextList *zones = &arguments->zones.names, *lines = &arguments->lines.names;
    bool ok = topics->status && topics->motion && topics->event &&
              (!namer.discovery || describe(&namer, &MOTION, NULL, topics->motion));
    for (int i = 0; ok && i < zones->count; i++)
        ok = add_sensor(&topics->occupancy, &namer, &OCCUPANCY, zones->items[i]) &&
             add_sensor(&topics->numbers, &namer, &INSIDE, zones->items[i]);
    for (int i = 0; ok && i < lines->count; i++)
        ok = add_sensor(&topics->numbers, &namer, &LEFT, lines->items[i]) &&
             add_sensor(&topics->numbers, &namer, &RIGHT, lines->items[i]);
    return ok;
}

void topics_free(Topics *topics)
{
    av_free(topics->status);
    av_free(topics->motion);
    av_free(topics->event);
    text_list_free_copies(&topics->occupancy);
    text_list_free_copies(&topics->numbers);
    text_list_free_copies(&topics->config_topics);
    text_list_free_copies(&topics->configs);
    *topics = (Topics){0};
}
