#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

typedef struct ArenaBlock {
    struct ArenaBlock *next;
    char bytes[];
} ArenaBlock;

void sdr_ask_for_huge_pages(char *bytes, size_t size)
{
#ifdef MADV_HUGEPAGE
    const size_t skipped = -(uintptr_t)bytes % HUGE_PAGE;
    if (size >= skipped + HUGE_PAGE)
        madvise(bytes + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#else
    (void)bytes, (void)size;
#endif
}

void *sdr_arena_alloc(Arena *arena, size_t count, size_t size)
{
    const bool overflows = size && count > SIZE_MAX / 2 / size;
    ArenaBlock *block = overflows ? NULL : calloc(1, sizeof *block + CACHE_LINE + count * size);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    sdr_ask_for_huge_pages(block->bytes, count * size);
    block->next = arena->blocks;
    arena->blocks = block;
    return block->bytes + -(uintptr_t)block->bytes % CACHE_LINE;
}

void *sdr_arena_pack(Arena *arena, size_t count, size_t size)
{
    enum { LEAST = HUGE_PAGE / 8, MOST = 2 * HUGE_PAGE, ROOM = 16 * HUGE_PAGE };
    if (!size || count < LEAST / size || count > MOST / size)
        return sdr_arena_alloc(arena, count, size);
    const size_t bytes = (count * size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    if (bytes > arena->spare_size) {
        char *room = sdr_arena_alloc(arena, 1, ROOM + HUGE_PAGE);
        if (!room)
            return NULL;
        arena->spare = room + -(uintptr_t)room % HUGE_PAGE;
        arena->spare_size = ROOM;
    }
    arena->spare += bytes;
    arena->spare_size -= bytes;
    return arena->spare - bytes;
}

void sdr_arena_free(Arena *arena)
{
    arena->spare_size = 0;
    while (arena->blocks) {
        ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
}
