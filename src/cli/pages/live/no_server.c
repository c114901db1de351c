/* Takes the place of server.c in a build without libmicrohttpd. */
#include "server.h"

bool server_start(Server **server, Site *site, Error *error)
{
    (void)server, (void)site;
    return fail(error, "--serve: this sunder was built without libmicrohttpd");
}

void server_stop(Server **server)
{
    (void)server;
}
