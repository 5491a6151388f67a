/* ---- Memory: one block, cut into cache-aligned arrays ---- */

enum { CACHE_LINE = 64 };

/* With no base it only measures. `used` sticks at SIZE_MAX on overflow. */
typedef struct {
  char *base;
  size_t used;
} arena;

static void *reserve_uncleared(arena *memory, size_t count, size_t size) {
  const size_t room = SIZE_MAX / 2;
  if (memory->used > room || count > (room - memory->used) / size) {
    memory->used = SIZE_MAX;
    return NULL;
  }
  char *const start = memory->base ? memory->base + memory->used : NULL;
  /* An odd number of lines keeps equal arrays out of each other's cache sets. */
  const size_t lines = (count * size + CACHE_LINE - 1) / CACHE_LINE;
  memory->used += (lines > 1 ? lines | 1 : lines) * CACHE_LINE;
  return start;
}

static void *reserve(arena *memory, size_t count, size_t size) {
  void *const start = reserve_uncleared(memory, count, size);
  return start ? memset(start, 0, count * size) : NULL;
}
