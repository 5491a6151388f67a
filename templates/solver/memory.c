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

static inline size_t threads_of(const merk_solver *solver) {
  return (size_t)solver->threads;
}

/* A state vector, with component ALIGNED_INDEX at the start of a cache line. It is written
 * before it is read, so memory that a run does not need is never touched. */
static scalar *reserve_state(const merk_solver *solver, arena *memory) {
  const size_t line = CACHE_LINE / sizeof(scalar), skew = (line - ALIGNED_INDEX % line) % line;
  const size_t n = dimension_of(solver);
  scalar *const start =
      reserve_uncleared(memory, n < SIZE_MAX - skew ? n + skew : n, sizeof(scalar));
  return start ? start + skew : NULL;
}

/* A cleared table that the loops over a state read alongside it, and so aligned in the same way. */
static scalar *reserve_alongside(arena *memory, size_t count) {
  const size_t line = CACHE_LINE / sizeof(scalar), skew = (line - ALIGNED_INDEX % line) % line;
  scalar *const start = reserve(memory, count + skew, sizeof(scalar));
  return start ? start + skew : NULL;
}

static inline void copy_state(const merk_solver *solver, scalar *to, const scalar *from) {
  memcpy(to, from, dimension_of(solver) * sizeof(scalar));
}

static inline void swap_vectors(scalar **a, scalar **b) {
  scalar *const held = *a;
  *a = *b;
  *b = held;
}

static inline void clear_state(const merk_solver *solver, scalar *x) {
  const size_t n = dimension_of(solver);
#if WITH_THREADS && !WITH_UNROLLED
  /* @tuned threaded_clearing */
  OPENMP(omp parallel for num_threads(solver->threads) if (n > THREADED_CLEARING))
  for (size_t i = 0; i < n; ++i)
    x[i] = 0;
#else
  memset(x, 0, n * sizeof(scalar));
#endif
}

static inline int all_finite(const merk_solver *solver, const scalar *u) {
#if WITH_UNROLLED
  (void)solver;
  /* @finite */
#else
  const size_t n = dimension_of(solver);
  size_t faults = 0;
  for (size_t i = 0; i < n; ++i)
    faults += (size_t)!is_finite(u[i]);
  return faults == 0;
#endif
}
