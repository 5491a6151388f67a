/* @needs transform operators */
/* ---- N of a grid in one pass along x ----
 *
 * Where a product does not depend on the position, its points may lie in any order. So a bundle of
 * rows goes to the points and back within the cache, and never leaves its lanes. */

/* Grid k of those between two passes. */
static inline real *between_of(const merk_solver *solver, size_t k) {
  const basis *const base = solver->bases;
  return k == 0 ? solver->between : solver->more_between + (k - 1) * base->slabs * base->slab_step;
}

static void reserve_rows(merk_solver *solver, arena *memory) {
  const size_t grid = solver->bases->slabs * solver->bases->slab_step;
  const size_t more = more_of(ROW_SOURCES, ROW_PRODUCTS) - 1;
  solver->more_between = reserve_uncleared(memory, more * grid, sizeof(real));
  solver->rows = reserve_uncleared(memory, threads_of(solver) * (ROW_FIELDS + ROW_PRODUCTS),
                                   ROW_ROOM * sizeof(real));
}

static inline strip row_strip(real *rows, size_t k) {
  return (strip){rows + k * ROW_ROOM, rows + k * ROW_ROOM + (size_t)POINTS_X * PACK, PACK};
}

/* A lane with no row must not pass a NaN on to the row that shares its transform. */
static void clear_idle_lanes(strip x, size_t count) {
  for (size_t row = count; row < BUNDLE; ++row)
    for (size_t j = 0; j < POINTS_X; ++j)
      (row < PACK ? x.re : x.im)[j * PACK + row % PACK] = 0;
}

/* Source k is field fields[k] of the products. It is read from grid k, or from `values` if that has
 * the field. Product k is left in grid k. */
static void pass_through_points(const merk_solver *solver, double t, const scalar *values,
                                const size_t *fields) {
  const basis *const base = solver->bases;
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (base->points > THREADED_POINTS))
#endif
  for (size_t index = 0; index < bundles_of(base); ++index) {
    const workbench bench = own_bench(solver);
    const bundle rows = bundle_at(base, index);
    real *known = solver->rows;
#if WITH_THREADS
    known += (size_t)THREAD_NUMBER() * (ROW_FIELDS + ROW_PRODUCTS) * ROW_ROOM;
#endif
    real *const products = known + (size_t)ROW_FIELDS * ROW_ROOM;
    for (size_t k = 0; k < ROW_SOURCES; ++k)
      if (values && fields[k] < STATE_FIELDS)
        read_bundle(base, rows, values + fields[k] * base->points, row_strip(known, fields[k]));
      else
        bundle_from_between(base, bench, rows, between_of(solver, k), row_strip(known, fields[k]));
    for (size_t first = 0; first < (size_t)BUNDLE * POINTS_X; first += POINTS_X) {
      /* @products */
    }
    for (size_t k = 0; k < ROW_PRODUCTS; ++k) {
      clear_idle_lanes(row_strip(products, k), rows.count);
      bundle_to_between(base, bench, rows, row_strip(products, k), between_of(solver, k));
    }
  }
}
