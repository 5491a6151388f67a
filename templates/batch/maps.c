/* @needs fast/subcycling */
/* ---- The maps of a group, each lane for its own L and H: what the engine needs of a layout ----
 */

/* Taylor's series of this degree is exact to round-off up to a reach of 1. All lanes take it, so
 * that none depends on its neighbours. */
enum { DEGREE_IN_LANES = 18 };

/* The root of the norm of L^2 is blind to a bad scaling, as of the oscillator (0 1; -w^2 0). */
static void measure_lanes(lane_group *group) {
  lane_matrix square;
  lane_real sums[REALS] = {0}, largest = SPREAD(DBL_MIN);
  multiply_by_L(square, group->L, group->L);
  for (int k = 0; k < MATRIX_ENTRIES; ++k)
    sums[ENTRY_ROW[k]] += fabs_in_lanes(square[k]);
  for (int i = 0; i < REALS; ++i)
    largest = LARGER(sums[i], largest);
  group->log_rate = 0.5 * rough_log2(largest);
}

static inline lane_real product_of_in_lanes(lane_real a, lane_real b) {
  return a * b;
}

/* The diagonal comes first among a matrix's entries. */
static inline size_t diagonal_place_in_lanes(size_t row) {
  return row;
}

/* out = factor L x + diagonal I. */
static inline void horner_step_in_lanes(const merk_solver *solver, const lane_group *group,
                                        lane_real *out, lane_real factor, const lane_real *x,
                                        double diagonal) {
  lane_matrix product;
  (void)solver;
  multiply_by_L(product, group->L, x);
  for (int k = 0; k < MATRIX_ENTRIES; ++k)
    out[k] = k < REALS ? factor * product[k] + diagonal : factor * product[k];
}

/* out = factor A B + the first `count` of `parts`, each times its weight. */
static inline void multiply_maps_in_lanes(const merk_solver *solver, lane_real *restrict out,
                                          double factor, const lane_real *A, const lane_real *B,
                                          int count, const double *weights,
                                          const lane_matrix *parts) {
  lane_matrix sum;
  (void)solver;
  multiply_in_lanes(sum, A, B);
  for (int k = 0; k < MATRIX_ENTRIES; ++k) {
    sum[k] *= factor;
    for (int e = 0; e < count; ++e)
      sum[k] += weights[e] * parts[e][k];
    out[k] = sum[k];
  }
}

/* @engine */

/* Nothing is measured: a member whose round-off might matter is given no lane. */
static inline void join_maps_in_lanes(const merk_solver *solver, const lane_group *group,
                                      const lane_map *first, const lane_map *second, double a,
                                      lane_map *restrict out) {
  (void)group;
  join_parts_in_lanes(solver, first, second, a, out);
}

/* A series for a small part of the length, doubled as often as each lane needs. */
static void map_exactly_in_lanes(const merk_solver *solver, const lane_group *group,
                                 lane_real length, lane_map *restrict scratch,
                                 lane_map *restrict out) {
  const lane_real log_reach = group->log_rate + rough_log2(fabs_in_lanes(length) + DBL_MIN);
  const lane_real doublings = rounded(LARGER(log_reach + 0.5, 0));
  sum_series_in_lanes(solver, group, length * rough_exp2(-doublings), DEGREE_IN_LANES, out);
  for (int done = 0; in_any_lane(doublings > (double)done); ++done) {
    const lane_mask goes_on = doublings > (double)done;
    const lane_map *const half = out;
    join_parts_in_lanes(solver, half, half, 0.5, scratch);
    for (int part = 0; part <= FORCING_TERMS; ++part)
      for (int k = 0; k < MATRIX_ENTRIES; ++k)
        out->part[part][k] = CHOOSE(goes_on, scratch->part[part][k], out->part[part][k]);
    for (int i = 0; i < REALS; ++i)
      out->less_one[i] = CHOOSE(goes_on, scratch->less_one[i], out->less_one[i]);
  }
  out->length = length;
}

/* @chains */

/* Turns a map over `reach` of a step into those that the step applies to u and the powers of s. */
static inline void scale_map(const lane_map *across, lane_real reach, lane_matrix *out) {
  lane_real scale = SPREAD(1.0);
  for (int part = 0; part <= FORCING_TERMS; ++part) {
    for (int k = 0; k < MATRIX_ENTRIES; ++k)
      out[part][k] = scale * across->part[part][k];
    scale *= part ? reach : across->length;
  }
}

static void make_exact_maps(const merk_solver *solver, lane_group *group, lane_map *links) {
  make_links_in_lanes(solver, group, group->H, links);
  for (int k = 0; k < EXACT_MAPS; ++k)
    scale_map(&links[LINK_OF_MAPS[k]], SPREAD(LINKS[LINK_OF_MAPS[k]].reach), group->maps[k]);
}
#if WITH_BATCH_SUBSTEPS

/* The maps of the very micro steps that a single run takes with the same m. */
static void make_subcycled_maps(const merk_solver *solver, lane_group *group, lane_chain *chain) {
  chain->blocks = NULL;
  for (int k = 0; k < BATCH_LEGS; ++k) {
    const leg *const way = &solver->micro.scheme.legs[k];
    const micro_steps steps = steps_along(way, solver->options.substeps);
    scale_map(map_leg_in_lanes(solver, chain, group, way->inner, group->H, steps),
              SPREAD(steps.s + (double)steps.count * steps.h + steps.rest), group->maps[k]);
  }
}
#endif
