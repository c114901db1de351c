/* Opens an input up to its first frame, tells a loss from an end, and gets a camera back. */
#ifndef SUNDER_VIDEO_READ_CONNECTION_H
#define SUNDER_VIDEO_READ_CONNECTION_H

#include "decoder.h"

typedef enum ConnectionStatus {
    CONNECTION_OPEN,
    CONNECTION_ENDED, /* also after a stop */
    CONNECTION_LOST,  /* worth connection_regain(); the Error says why */
    CONNECTION_FAILED,
} ConnectionStatus;

/* Starts as zeros, but for the first two and the timer's history. Must not move. */
typedef struct Connection {
    const Address *address;
    SourceSettings settings; /* its `kind` is settled by the first opening */
    Decoder decoder;
    PacketTimer timer;
    Damage damage;
    Repeats repeats;
    bool blind;         /* lost, but still connected */
    bool kind_guessed;  /* a camera only for want of evidence */
    Opening last_start; /* of the connection before, if that may have been a recording */
} Connection;

/* Decodes the first frame. */
bool connection_open(Connection *connection, AVFrame *frame, Error *error);
void connection_close(Connection *connection);

/* What it means that decoder_read() returned this error. Never CONNECTION_OPEN. */
ConnectionStatus connection_explain(Connection *connection, int status, Error *error);

/* Waits for a lost camera's next frame. Never CONNECTION_LOST. */
ConnectionStatus connection_regain(Connection *connection, AVFrame *frame, Error *error);

static inline bool connection_is_stopped(const Connection *connection)
{
    return connection->settings.stop && *connection->settings.stop;
}

#endif
