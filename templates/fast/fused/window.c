/* @needs operators */
/* ---- Fused: a window on a 1-D grid, small enough for the cache ----
 *
 * Lane l of vector j holds point l depth + j. A point's neighbours are then in the same lane of
 * the neighbouring vectors, so every load is aligned. Plain C99 has one lane. */

#if WITH_COMPLEX
typedef scalar lanes;
#else
typedef scalar lanes VECTOR_OF(REGISTER_BYTES) OVERLAID(REGISTER_BYTES);
#endif

enum { LANES = sizeof(lanes) / sizeof(scalar) };
enum { WINDOW_POINTS = (WIDE_REACH > 16 ? 2 : 1) * CACHED_POINTS }; /* wide halos need room */

/* An open end's outer points go stale with each micro step, and are thrown away. A closed end is
 * the true boundary, with its own rows. Past a copied end lie images of points inside, which is
 * exact for a periodic grid, and for a symmetric stencil on a mirrored one. */
enum { END_OPEN, END_CLOSED, END_COPIED };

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

static ptrdiff_t place_of(const window *view, ptrdiff_t point) {
  return point % view->depth * LANES + point / view->depth;
}

/* At each end: the images, then the points that they copy. */
static void place_images(window *view, const stencil_block *block) {
  for (int side = 0; side < 2; ++side)
    for (int k = 0; k < WIDE_REACH; ++k) {
      const ptrdiff_t image = side * (view->length - WIDE_REACH) + k;
      const ptrdiff_t source = image_at(image - WIDE_REACH, block->size, block->ends).point;
      view->places[side][k] = place_of(view, image);
      view->places[side][WIDE_REACH + k] = place_of(view, source + WIDE_REACH);
    }
}

/* On a tiny grid the matrices end in zero columns, which may read any point. */
static void place_edges(window *view) {
  const int columns = (int)edge_count((size_t)view->length, WIDE_REACH);
  view->edge_rows = columns < WIDE_REACH ? columns : WIDE_REACH;
  view->rows[0] = view->places[0];
  view->rows[1] = view->places[1] + columns - view->edge_rows;
  for (int side = 0; side < 2; ++side)
    for (int k = 0; k < EDGE_COLUMNS; ++k)
      view->places[side][k] = place_of(view, k < columns ? side * (view->length - columns) + k : 0);
}

static int is_mirror(int end) {
  return end == NEUMANN || end == EVEN;
}

/* Puts the window over the points from `begin` to before `end`, and `halo` more on each side. */
static void place_window(window *view, const stencil_block *block, ptrdiff_t begin, ptrdiff_t end,
                         ptrdiff_t halo) {
  const ptrdiff_t size = (ptrdiff_t)block->size;
  const int periodic = block->ends.low == PERIODIC;
  const int mirrored = is_mirror(block->ends.low) && is_mirror(block->ends.high);
  const int copied = halo == 0 && (periodic || (STENCIL_SYMMETRIC && mirrored));
  const int usual = copied ? END_COPIED : END_OPEN, may_close = !copied && !periodic;
  begin -= copied ? WIDE_REACH : halo;
  end += copied ? WIDE_REACH : halo;
  view->ends[0] = may_close && begin <= 0 ? END_CLOSED : usual;
  view->ends[1] = may_close && end >= size ? END_CLOSED : usual;
  view->first = view->ends[0] == END_CLOSED ? 0 : begin;
  view->length = (view->ends[1] == END_CLOSED ? size : end) - view->first;
  view->depth = depth_for(view->length);
  view->Q_step = 0;
  if (copied)
    place_images(view, block);
  else
    place_edges(view);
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
      const ptrdiff_t point =
          image_at(view->first + done, block->size, (axis_ends){PERIODIC, PERIODIC}).point;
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
  for (int side = 0; side < 2 && view->ends[0] == END_COPIED; ++side)
    for (int k = 0; k < WIDE_REACH; ++k)
      points[view->places[side][k]] = points[view->places[side][WIDE_REACH + k]];
  for (ptrdiff_t k = 0; k < WIDE_REACH && LANES > 1; ++k) {
    memcpy(x - 1 - k, points + (view->depth - 1 - k) * LANES - 1, sizeof(lanes));
    memcpy(x + view->depth + k, points + k * LANES + 1, sizeof(lanes));
  }
}
