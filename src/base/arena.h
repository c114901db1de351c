/* Buffers that are allocated together and freed together. */
#ifndef SUNDER_BASE_ARENA_H
#define SUNDER_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Arena {
    struct ArenaBlock *blocks;
    char *spare; /* in the last of those that sdr_arena_pack() fills */
    size_t spare_size;
    bool failed; /* some allocation returned NULL: one check serves a run of them */
} Arena;

/* Zeroed and aligned to a cache line. Large buffers take memory only where they are written. */
void *sdr_arena_alloc(Arena *arena, size_t count, size_t size);
/* The same, for a buffer that is swept at every frame: large ones share huge pages. */
void *sdr_arena_pack(Arena *arena, size_t count, size_t size);

void sdr_arena_free(Arena *arena);

/* Passes over a large buffer miss the TLB far less in huge pages. It is only a hint. */
void sdr_ask_for_huge_pages(char *bytes, size_t size);

#endif
