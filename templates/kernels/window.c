/* ---- Fused: a window on a 1-D grid, small enough for the cache ----
 *
 * Lane l of vector j holds point l depth + j. A point's neighbours are then in the same lane of
 * the neighbouring vectors, so every load is aligned. Plain C99 has one lane. */

#if WITH_COMPLEX
typedef scalar lanes;
#else
#if defined(__GNUC__) && !defined(__TINYC__) && !defined(MERK_PORTABLE)
#if defined(__AVX512F__)
typedef scalar lanes __attribute__((vector_size(64), may_alias));
#elif defined(__AVX__)
typedef scalar lanes __attribute__((vector_size(32), may_alias));
#else
typedef scalar lanes __attribute__((vector_size(16), may_alias));
#endif
#else
typedef scalar lanes;
#endif
#endif

enum { LANES = sizeof(lanes) / sizeof(scalar), WINDOW_POINTS = WIDE_REACH > 16 ? 8192 : 4096 };

/* A window ends at the true boundary, or wraps around the whole grid, or is open: then its outer
 * points go stale with each micro step, and are thrown away. */
enum { END_OPEN, END_CLOSED, END_WRAPPED };

typedef struct window {
  lanes *y, *p[FORCING_TERMS], *Q[FORCING_TERMS];
  scalar *line;                   /* the points in their natural order */
  scalar *R, *other;              /* wide stencils */
  ptrdiff_t first, length, depth; /* the first may lie outside a periodic grid */
  int ends[2];
  int edge_rows;
  ptrdiff_t places[2][EDGE_COLUMNS]; /* of the outermost points, among the lanes' scalars */
  const ptrdiff_t *rows[2];          /* those of them that a closed end's matrix writes */
  double Q_step;                     /* the micro step that Q serves, or 0 */
} window;

static ptrdiff_t depth_for(ptrdiff_t length) {
  const ptrdiff_t depth = (length + LANES - 1) / LANES;
  return ((depth > WIDE_REACH ? depth : WIDE_REACH) + SWEEP_UNROLL - 1) / SWEEP_UNROLL *
         SWEEP_UNROLL;
}

/* With room before and after it for what the stencil reads there. */
static lanes *reserve_lanes(arena *memory, size_t depth) {
  lanes *const start = reserve(memory, depth + 2 * (size_t)WIDE_REACH, sizeof(lanes));
  return start ? start + WIDE_REACH : NULL;
}

static void reserve_windows(merk_solver *solver, arena *memory) {
  const double longest = smaller((double)dimension_of(solver) + EDGE_COLUMNS, WINDOW_POINTS);
  const size_t depth = (size_t)depth_for((ptrdiff_t)longest);
  solver->windows = reserve(memory, threads_of(solver), sizeof(window));
  for (size_t thread = 0; thread < threads_of(solver); ++thread) {
    window made = {0};
    made.y = reserve_lanes(memory, depth);

    for (int d = 0; d < FORCING_TERMS; ++d) {
      made.p[d] = reserve_lanes(memory, depth);
      made.Q[d] = reserve_lanes(memory, depth);
    }
    made.line = reserve(memory, depth, sizeof(lanes));
    made.R = reserve(memory, WIDE_SIZE, sizeof(scalar));
    made.other = reserve(memory, WIDE_SIZE, sizeof(scalar));
    if (solver->windows)
      solver->windows[thread] = made;
  }
}

/* Puts the window over the points from `begin` to before `end`, and `halo` more on each side. */
static void place_window(window *view, const stencil_block *block, ptrdiff_t begin, ptrdiff_t end,
                         ptrdiff_t halo) {
  const ptrdiff_t size = (ptrdiff_t)block->size;
  const int periodic = block->boundary == PERIODIC, wraps = periodic && end - begin == size;
  begin -= wraps ? WIDE_REACH : halo;
  end += wraps ? WIDE_REACH : halo;
  view->ends[0] = wraps ? END_WRAPPED : !periodic && begin <= 0 ? END_CLOSED : END_OPEN;
  view->ends[1] = wraps ? END_WRAPPED : !periodic && end >= size ? END_CLOSED : END_OPEN;
  view->first = view->ends[0] == END_CLOSED ? 0 : begin;
  view->length = (view->ends[1] == END_CLOSED ? size : end) - view->first;
  view->depth = depth_for(view->length);
  view->Q_step = 0;
  /* On a tiny grid the matrices end in zero columns, which may read any point. */
  const int columns = (int)edge_count((size_t)view->length, WIDE_REACH);
  view->edge_rows = columns < WIDE_REACH ? columns : WIDE_REACH;
  view->rows[0] = view->places[0];
  view->rows[1] = view->places[1] + columns - view->edge_rows;
  for (int side = 0; side < 2; ++side)
    for (int k = 0; k < EDGE_COLUMNS; ++k) {
      ptrdiff_t point = k < columns ? side * (view->length - columns) + k : 0;
      if (wraps) { /* the points past the end, then those that they copy */
        point = side * (size + WIDE_REACH) + k % WIDE_REACH;
        if (k >= WIDE_REACH)
          point = point_read(point - WIDE_REACH, block->size, PERIODIC) + WIDE_REACH;
      }
      view->places[side][k] = point % view->depth * LANES + point / view->depth;
    }
}

static void spread_to_lanes(ptrdiff_t depth, const scalar *restrict line, scalar *restrict out) {
  for (ptrdiff_t j = 0; j < depth; ++j)
    for (ptrdiff_t lane = 0; lane < LANES; ++lane)
      out[j * LANES + lane] = line[lane * depth + j];
}

static void gather_from_lanes(ptrdiff_t depth, const scalar *restrict in, scalar *restrict line) {
  for (ptrdiff_t j = 0; j < depth; ++j)
    for (ptrdiff_t lane = 0; lane < LANES; ++lane)
      line[lane * depth + j] = in[j * LANES + lane];
}

static void load_window(const window *view, const stencil_block *block, const scalar *x,
                        lanes *to) {
  const ptrdiff_t size = (ptrdiff_t)block->size, capacity = view->depth * LANES;
  const scalar *line = view->line;
  x += block->offset;
  if (view->first >= 0 && view->first + capacity <= size) {
    line = x + view->first;
  } else {
    for (ptrdiff_t done = 0, count = 0; done < view->length; done += count) {
      const ptrdiff_t point = point_read(view->first + done, block->size, PERIODIC);
      count = size - point < view->length - done ? size - point : view->length - done;
      memcpy(view->line + done, x + point, (size_t)count * sizeof(scalar));
    }
    memset(view->line + view->length, 0, (size_t)(capacity - view->length) * sizeof(scalar));
  }
  spread_to_lanes(view->depth, line, (scalar *)to);
}

/* Gives the points at the ends of each lane their neighbours from the next lane. */
static inline void join_lanes(const window *view, lanes *x) {
  scalar *const points = (scalar *)x;
  for (int side = 0; side < 2 && view->ends[0] == END_WRAPPED; ++side)
    for (int k = 0; k < WIDE_REACH; ++k)
      points[view->places[side][k]] = points[view->places[side][WIDE_REACH + k]];
  for (ptrdiff_t k = 0; k < WIDE_REACH && LANES > 1; ++k) {
    memcpy(x - 1 - k, points + (view->depth - 1 - k) * LANES - 1, sizeof(lanes));
    memcpy(x + view->depth + k, points + k * LANES + 1, sizeof(lanes));
  }
}
