/* @needs operators */
/* ---- Fused: a grid as a wavefront ----
 *
 * A slice is all points with one value of the slowest coordinate. Each level of a chain follows a
 * few slices behind the one before, and keeps only its last slices, in a ring. So a pass reads the
 * grid once for several micro steps. Threads take bands of slices, and work out again what they
 * need of their neighbours'. */

enum {
  LINE_MARGIN =
      (GRID_REACH_X * sizeof(scalar) + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE / sizeof(scalar),
  STRIDE = GRID_REACH_Y == 0 ? 4 : 1, /* slices that a level takes in a row, while they are near */
  LINES_BESIDE = 2 * GRID_REACH_Y + 2 * GRID_REACH_Z,
  SHORT_RING = 2 * GRID_REACH_Z + STRIDE,
  LONG_RING = (POWERS > 2 ? POWERS : 2) * GRID_REACH_Z + STRIDE, /* for a micro step's own y */
  SLICES_FOR_A_STEP = LONG_RING + (POWERS - 1) * SHORT_RING
};

/* One level on one line. `lines` holds that of the level before, then its neighbours. */
static void apply_to_line(ptrdiff_t nx, const scalar *weights, const scalar *const *lines,
                          const horner_level *at, const scalar *const *input, scalar *out) {
  switch (at->count) {
    /* @cases */
  default:
    break;
  }
}

typedef struct {
  grid_block grid;
  const horner_chain *links;
  const scalar *zero_line;
  size_t pitch; /* from line to line in a ring, where each has margins for the boundary */
  scalar *rings[MAX_STEPS_IN_A_PASS * POWERS + 1];
  scalar *spares; /* LINES_BESIDE lines */
  scalar *out;
} wavefront;

static size_t pitch_of(const grid_block *grid) {
  return (grid->shape[0] + LINE_MARGIN - 1) / LINE_MARGIN * LINE_MARGIN + 2 * (size_t)LINE_MARGIN;
}

static int steps_in_a_pass(const grid_block *grid) {
  const size_t step_bytes = SLICES_FOR_A_STEP * pitch_of(grid) * grid->shape[1] * sizeof(scalar);
  const size_t by_cache = RING_BYTES / step_bytes;
  const size_t by_overlap = grid->shape[2] / (8 * (size_t)LONG_RING);
  const size_t steps = by_cache < by_overlap ? by_cache : by_overlap;
  return (int)larger(1, smaller((double)steps, MAX_STEPS_IN_A_PASS));
}

static void reserve_rings(merk_solver *solver, arena *memory) {
  solver->ring_size = 0;
  for (int b = 0; b < GRID_BLOCKS; ++b) {
    const grid_block grid = grid_at(solver, b);
    const size_t lines = (size_t)steps_in_a_pass(&grid) * SLICES_FOR_A_STEP * grid.shape[1];
    const size_t size = (LINES_BESIDE + lines) * pitch_of(&grid);
    if (size > solver->ring_size)
      solver->ring_size = size;
  }
  solver->rings = reserve(memory, solver->ring_size, threads_of(solver) * sizeof(scalar));
}

/* The first point of slice z in the ring of level k. z may lie before a periodic grid's start. */
static scalar *ring_slice(const wavefront *front, int k, ptrdiff_t z) {
  const size_t shifted = (size_t)(z + (ptrdiff_t)MAX_STEPS_IN_A_PASS * POWERS * GRID_REACH_Z);
  const size_t slot = k % front->links->period ? shifted % SHORT_RING : shifted % LONG_RING;
  return front->rings[k] + slot * front->grid.shape[1] * front->pitch + LINE_MARGIN;
}

/* The line (y, z) of level k, where it is stored. */
static scalar *ring_line(const wavefront *front, int k, ptrdiff_t y, ptrdiff_t z) {
  return ring_slice(front, k, z) + (size_t)y * front->pitch;
}

/* The same as a stencil reads it. An image that is negated is made in line `spare` of the spares.
 */
static inline const scalar *line_read(const wavefront *front, int k, ptrdiff_t y, ptrdiff_t z,
                                      ptrdiff_t spare) {
  const grid_block *const grid = &front->grid;
  const point_image line = image_at(y, grid->shape[1], grid->ends[1]);
  const point_image slice = grid->ends[2].low == PERIODIC
                                ? (point_image){z, 1}
                                : image_at(z, grid->shape[2], grid->ends[2]);
  if (line.sign * slice.sign == 0)
    return front->zero_line;
  const scalar *const stored = ring_line(front, k, line.point, slice.point);
  if (line.sign == slice.sign)
    return stored;
  scalar *const negated = front->spares + (size_t)spare * front->pitch;
  for (size_t i = 0; i < grid->shape[0]; ++i)
    negated[i] = -stored[i];
  return negated;
}

static inline scalar point_read(const grid_block *grid, const scalar *line, ptrdiff_t index) {
  const point_image read = image_at(index, grid->shape[0], grid->ends[0]);
  return read.sign == 0 ? 0 : (real)read.sign * line[read.point];
}

static void fill_margins(const grid_block *grid, scalar *line) {
  const ptrdiff_t last = (ptrdiff_t)grid->shape[0] - 1;
  for (ptrdiff_t k = 1; k <= GRID_REACH_X; ++k) {
    line[-k] = point_read(grid, line, -k);
    line[last + k] = point_read(grid, line, last + k);
  }
}

static void evaluate_line(const wavefront *front, int k, ptrdiff_t y, ptrdiff_t z) {
  const grid_block *const grid = &front->grid;
  const horner_level *const at = &front->links->levels[k];
  const int period = front->links->period, is_last = k == front->links->length - 1;
  const size_t slice = (size_t)image_at(z, grid->shape[2], grid->ends[2]).point;
  const size_t first = (slice * grid->shape[1] + (size_t)y) * grid->shape[0];
  scalar *const out = is_last ? front->out + first : ring_line(front, k, y, z);

  const scalar *input[FORCING_TERMS + 1] = {NULL};
  for (int j = 0; j < at->count; ++j)
    input[j] =
        at->input[j] ? at->input[j] + first : ring_line(front, (k - 1) / period * period, y, z);
  if (k == 0) {
    sum_inputs(at, input, grid->shape[0], out);
  } else {
    const scalar *lines[1 + LINES_BESIDE] = {ring_line(front, k - 1, y, z)};
    ptrdiff_t count = 0;
    for (ptrdiff_t d = 1; d <= GRID_REACH_Y; ++d, count += 2) {
      lines[count + 1] = line_read(front, k - 1, y - d, z, count);
      lines[count + 2] = line_read(front, k - 1, y + d, z, count + 1);
    }
    for (ptrdiff_t d = 1; d <= GRID_REACH_Z; ++d, count += 2) {
      lines[count + 1] = line_read(front, k - 1, y, z - d, count);
      lines[count + 2] = line_read(front, k - 1, y, z + d, count + 1);
    }
    apply_to_line((ptrdiff_t)grid->shape[0], grid->weights, lines, at, input, out);
  }
  if (!is_last)
    fill_margins(grid, out);
}

/* Writes the slices from `first` to before `end`. */
static void sweep_band(wavefront front, scalar *rings, ptrdiff_t first, ptrdiff_t end) {
  const int last = front.links->length - 1;
  const ptrdiff_t ny = (ptrdiff_t)front.grid.shape[1], nz = (ptrdiff_t)front.grid.shape[2];
  const ptrdiff_t lag = GRID_REACH_Z;
  front.spares = rings;
  rings += LINES_BESIDE * front.pitch;
  for (int k = 0; k < last; ++k) {
    front.rings[k] = rings;
    rings += (k % front.links->period ? SHORT_RING : LONG_RING) * (size_t)ny * front.pitch;
  }
  for (ptrdiff_t lead = first - last * lag; lead < end + last * lag; lead += STRIDE)
    for (int k = 0; k <= last; ++k)
      for (ptrdiff_t z = lead - k * lag; z < lead - k * lag + STRIDE; ++z) {
        const ptrdiff_t margin = (last - k) * lag;
        const int exists = front.grid.ends[2].low == PERIODIC || (z >= 0 && z < nz);
        for (ptrdiff_t y = 0; exists && z >= first - margin && z < end + margin && y < ny; ++y)
          evaluate_line(&front, k, y, z);
      }
}

static void evaluate_grid(merk_solver *solver, int b, const horner_chain *links, scalar *out) {
  wavefront front = {grid_at(solver, b), links, solver->zero_line, 0, {NULL}, NULL, NULL};
  front.pitch = pitch_of(&front.grid);
  front.out = out;
  const ptrdiff_t nz = (ptrdiff_t)front.grid.shape[2];
  const ptrdiff_t bands =
      (ptrdiff_t)larger(1, smaller((double)threads_of(solver), (double)nz / (4 * LONG_RING)));
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (bands > 1))
#endif
  for (ptrdiff_t band = 0; band < bands; ++band)
    sweep_band(front, solver->rings + (size_t)band * solver->ring_size, nz * band / bands,
               nz * (band + 1) / bands);
}

/* Each grid counts its points from 0, so all of them use the same part of the scratch vectors. */
static void advance_grids(merk_solver *solver, const fast_problem *problem, micro_steps steps,
                          const scalar *from, scalar *to) {
  for (int b = 0; b < GRID_BLOCKS; ++b) {
    const grid_block grid = grid_at(solver, b);
    const scalar *p[FORCING_TERMS];
    for (int d = 0; d < problem->terms; ++d)
      p[d] = problem->p[d] + grid.offset;
    const fast_problem part = {problem->tableau, problem->terms, p, problem->H, 0};
    advance_by_horner(solver, evaluate_grid, b, steps_in_a_pass(&grid), &part, steps,
                      from + grid.offset, to + grid.offset);
  }
}
