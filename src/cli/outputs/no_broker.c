/* Takes the place of broker.c in a build without libmosquitto. */
#include "broker.h"

bool broker_open(Broker **broker, const BrokerSettings *settings, Error *error)
{
    (void)broker, (void)settings;
    return fail(error, "--mqtt: this sunder was built without libmosquitto");
}

void broker_set_number(Broker *broker, int index, int64_t number)
{
    (void)broker, (void)index, (void)number;
}

void broker_post(Broker *broker, CameraState state, const char *event)
{
    (void)broker, (void)state, (void)event;
}

long broker_close(Broker **broker)
{
    (void)broker;
    return 0;
}
