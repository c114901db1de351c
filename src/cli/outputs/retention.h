/* --clips-max-age and --clips-max-size. A clip's metadata holds a mark made from its own name, and
 * only files with their mark are counted or deleted: so neither a stranger of a like name is, nor a
 * clip that someone has renamed to keep it. */
#ifndef SUNDER_CLI_OUTPUTS_RETENTION_H
#define SUNDER_CLI_OUTPUTS_RETENTION_H

typedef struct ClipMark {
    char text[32];
} ClipMark;

ClipMark retention_mark(const char *path);

/* Starts as zeros, but for the first three. */
typedef struct Retention {
    const char *folder;
    double max_age, max_size; /* seconds and bytes; 0 is no limit */
    struct ClipFile *files;   /* as last seen, by inode, so that each is read only once */
    int count;
    double next_look; /* clock_now() */
} Retention;

/* Deletes the oldest clips beyond the limits, but for size alone never the newest. */
void retention_prune(Retention *retention);

/* The same, the first time and then now and again. */
void retention_prune_if_due(Retention *retention);

void retention_free(Retention *retention);

#endif
