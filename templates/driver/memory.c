/* ---- Memory: one block, cut into cache-aligned arrays ---- */

enum { CACHE_LINE = 64 };

/* With no base it only measures. `used` sticks at SIZE_MAX on overflow. */
typedef struct {
  char *base;
  size_t used;
} arena;

/* The bytes from an array to the next. Long ones are staggered within the 4 KiB page, or else their
 * loads and stores would collide in the cache's sets and in the store buffer. */
static size_t spaced(size_t bytes) {
  const size_t lines = (bytes + CACHE_LINE - 1) / CACHE_LINE, page = 64, stagger = 9;
  return (lines < page ? lines : lines + (page + stagger - lines % page) % page) * CACHE_LINE;
}

static void *reserve_uncleared(arena *memory, size_t count, size_t size) {
  const size_t room = SIZE_MAX / 2;
  if (memory->used > room || count > (room - memory->used) / size) {
    memory->used = SIZE_MAX;
    return NULL;
  }
  char *const start = memory->base ? memory->base + memory->used : NULL;
  memory->used += spaced(count * size);
  return start;
}

static void *reserve(arena *memory, size_t count, size_t size) {
  void *const start = reserve_uncleared(memory, count, size);
  return start ? memset(start, 0, count * size) : NULL;
}
