/* @needs fast/maps */
/* ---- Propagator: the maps of a step, rounded to float so that the step needs no double ---- */

struct step_map {
  /* Column by column: for the start, and then for each power of s in the forcing. */
  scalar part[GROUP_COUNT][FORCING_TERMS + 1][BLOCK_ROWS * GROUP_ROWS];
};

static void store_leg(map_set *set, int index, size_t group, const map *across) {
  double scale = 1;
  for (int d = 0; d <= FORCING_TERMS; ++d) {
    scalar *const out = set->maps[index].part[group][d];
    memset(out, 0, sizeof set->maps[index].part[group][d]);
    for (size_t column = 0; column < BLOCK_ROWS; ++column)
      for (size_t row = 0; row < BLOCK_ROWS; ++row)
        for (size_t lane = 0; lane < MAP_LANES; ++lane)
          out[column * GROUP_ROWS + row * MAP_LANES + lane] =
              (scalar)(scale * across->part[d][entry_place(row, column) + lane]);
    scale *= d == 0 ? across->length : across->length / set->H;
  }
}

/* sum += A x, for one group. */
static inline void add_float_image(scalar *restrict sum, size_t group, const scalar *restrict A,
                                   const scalar *x) {
  for (size_t column = 0; column < BLOCK_ROWS; ++column, A += GROUP_ROWS) {
    scalar factors[MAP_LANES];
    for (size_t lane = 0; lane < MAP_LANES; ++lane) {
      const size_t block = group * MAP_LANES + lane;
      factors[lane] = has_component(block, column) ? x[component_at(block, column)] : 0;
    }
    for (size_t i = 0; i < GROUP_ROWS; i += MAP_LANES)
      for (size_t lane = 0; lane < MAP_LANES; ++lane)
        sum[i + lane] += A[i + lane] * factors[lane];
  }
}

/* Takes a fast problem from its start to the end of a leg. */
static void apply_leg(merk_solver *solver, int index, const scalar *const *p, int terms, double H,
                      const scalar *from, scalar *to) {
  (void)H;
#if WITH_GROUP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads))
#endif
  for (size_t group = 0; group < GROUP_COUNT; ++group) {
    scalar sum[GROUP_ROWS] = {0};
    for (int d = terms; d >= 0; --d)
      add_float_image(sum, group, solver->maps[index].part[group][d], d > 0 ? p[d - 1] : from);
    for (size_t row = 0; row < BLOCK_ROWS; ++row)
      for (size_t lane = 0; lane < MAP_LANES; ++lane)
        if (has_component(group * MAP_LANES + lane, row))
          to[component_at(group * MAP_LANES + lane, row)] = sum[row * MAP_LANES + lane];
  }
}
