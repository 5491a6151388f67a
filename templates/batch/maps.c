/* ---- The maps of a group, each lane for its own L and H ---- */

/* Taylor's series of exp up to this power is exact to round-off for |z| <= 1. */
enum { LAST_POWER = 18 };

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

/* out = factor Z x + diagonal I. */
static inline void horner_in_lanes(lane_real *out, double factor, const lane_real *Z,
                                   const lane_real *x, double diagonal) {
  lane_matrix product;
  multiply_by_L(product, Z, x);
  for (int k = 0; k < MATRIX_ENTRIES; ++k)
    out[k] = factor * product[k] + (k < REALS ? diagonal : 0);
}

/* Sets part[0] from its difference from I. The diagonal comes first among a matrix's entries. */
static inline void finish_map(lane_map *across) {
  for (int i = 0; i < REALS; ++i) {
    across->less_one[i] = across->part[0][i];
    across->part[0][i] += 1;
  }
}

/* One map over a share `a` of the time, and then another. */
static inline void join_lanes(const lane_map *first, const lane_map *second, double a,
                              lane_map *restrict out) {
  /* For x^d: `share` is a^(d + 1), and `weights` are the coefficients of b (a + b x)^d. */
  const double b = 1 - a;
  double share = 1, weights[FORCING_TERMS + 1] = {b};
  for (int part = 0; part <= FORCING_TERMS; ++part) {
    lane_matrix sum;
    multiply_in_lanes(sum, second->part[0], first->part[part]);
    for (int k = 0; k < MATRIX_ENTRIES; ++k) {
      sum[k] *= share;
      for (int e = 0; e < part; ++e)
        sum[k] += weights[e] * second->part[e + 1][k];
      out->part[part][k] = sum[k];
    }
    share *= a;
    for (int e = part; e >= 0 && part > 0; --e)
      weights[e] = a * weights[e] + (e ? b * weights[e - 1] : 0);
  }
  /* Near 1, a diagonal entry is right only as its difference from 1; in a deep decay, as itself. */
  lane_real round_trips[REALS];
  multiply_off_diagonals(round_trips, second->part[0], first->part[0]);
  for (int i = 0; i < REALS; ++i) {
    const lane_real change =
        second->less_one[i] + second->part[0][i] * first->less_one[i] + round_trips[i];
    const lane_mask is_near_one = fabs_in_lanes(change) < 0.5;
    out->less_one[i] = change;
    out->part[0][i] = CHOOSE(is_near_one, 1 + change, out->part[0][i]);
  }
}

/* The exact map over `time`: a series for a small part of it, doubled as often as each lane needs.
 */
static void map_lanes_exactly(const lane_group *group, lane_real time, lane_map *restrict out) {
  const lane_real log_size = group->log_rate + rough_log2(fabs_in_lanes(time) + DBL_MIN);
  const lane_real doublings = rounded(LARGER(log_size + 0.5, 0));
  const lane_real part_of_time = time * rough_exp2(-doublings);
  lane_matrix Z, series;
  for (int k = 0; k < MATRIX_ENTRIES; ++k) {
    Z[k] = part_of_time * group->L[k];
    series[k] = SPREAD(k < REALS ? 1.0 : 0.0);
  }
  /* k! phi_k = I + Z (k + 1)! phi_(k + 1) / (k + 1). */
  for (int k = LAST_POWER; k > FORCING_TERMS; --k)
    horner_in_lanes(series, INVERSES[k], Z, series, 1);
  for (int d = FORCING_TERMS; d > 0; --d) {
    for (int k = 0; k < MATRIX_ENTRIES; ++k)
      out->part[d][k] = INVERSES[d] * series[k];
    horner_in_lanes(d > 1 ? series : out->part[0], INVERSES[d], Z, series, d > 1);
  }
  finish_map(out);

  double most = 0;
  for (int lane = 0; lane < BATCH_WIDTH; ++lane)
    most = larger(IN_LANE(doublings, lane), most);
  for (int done = 0; done < (int)most; ++done) {
    const lane_mask goes_on = doublings > (double)done;
    lane_map doubled;
    join_lanes(out, out, 0.5, &doubled);
    for (int part = 0; part <= FORCING_TERMS; ++part)
      for (int k = 0; k < MATRIX_ENTRIES; ++k)
        out->part[part][k] = CHOOSE(goes_on, doubled.part[part][k], out->part[part][k]);
    for (int i = 0; i < REALS; ++i)
      out->less_one[i] = CHOOSE(goes_on, doubled.less_one[i], out->less_one[i]);
  }
}

/* Turns a map over `reach` of a step into those that the step applies to u and the powers of s. */
static inline void scale_map(const lane_map *across, lane_real H, double reach, lane_matrix *out) {
  lane_real scale = SPREAD(1.0);
  for (int part = 0; part <= FORCING_TERMS; ++part) {
    for (int k = 0; k < MATRIX_ENTRIES; ++k)
      out[part][k] = scale * across->part[part][k];
    scale *= part ? SPREAD(reach) : reach * H;
  }
}

static void make_exact_maps(lane_group *group, lane_map *chain) {
  for (int k = 0; k < CHAIN_LINKS; ++k) {
    const int first = CHAIN[k].first, second = CHAIN[k].second;
    if (CHAIN[k].is_joined)
      join_lanes(&chain[first], &chain[second], CHAIN[k].share, &chain[k]);
    else
      map_lanes_exactly(group, CHAIN[k].reach * group->H, &chain[k]);
  }
  for (int k = 0; k < EXACT_MAPS; ++k)
    scale_map(&chain[LINK_OF_MAPS[k]], group->H, CHAIN[LINK_OF_MAPS[k]].reach, group->maps[k]);
}
#if WITH_BATCH_SUBSTEPS

static void map_micro_step_in_lanes(const lane_group *group, int inner, double h, lane_map *out) {
  const moments *const tableau = moments_for(inner);
  lane_matrix Z;
  for (int k = 0; k < MATRIX_ENTRIES; ++k)
    Z[k] = h * group->H * group->L[k];
  memset(out, 0, sizeof *out);
  for (int d = 1; d <= FORCING_TERMS; ++d)
    for (int j = tableau->degree - 1; j >= 0; --j)
      horner_in_lanes(out->part[d], 1, Z, out->part[d], tableau->of[j][d - 1]);
  horner_in_lanes(out->part[0], 1, Z, out->part[1], 0);
  finish_map(out);
}

/* Adds a map over `length` to the one in `so_far`, which is over *reach. */
static void extend_in_lanes(lane_map *so_far, double *reach, const lane_map *next, double length) {
  lane_map joined = *next;
  if (*reach > 0)
    join_lanes(so_far, next, *reach / (*reach + length), &joined);
  *so_far = joined;
  *reach += length;
}

/* The maps of the very micro steps that a single run takes with the same m. */
static void make_subcycled_maps(const merk_solver *solver, lane_group *group, lane_map *chain) {
  lane_map *const so_far = &chain[0], *const power = &chain[1];
  for (int k = 0; k < BATCH_LEGS; ++k) {
    const leg *const way = &solver->micro.scheme.legs[k];
    const micro_steps steps = steps_along(way, solver->options.substeps);
    double reach = way->offset, length = steps.h;
    map_micro_step_in_lanes(group, way->inner, steps.h, power);
    for (long long left = steps.count; left > 0; left /= 2) {
      if (left % 2)
        extend_in_lanes(so_far, &reach, power, length);
      if (left > 1)
        extend_in_lanes(power, &length, power, length);
    }
    if (steps.rest > 0) {
      map_micro_step_in_lanes(group, way->inner, steps.rest, power);
      extend_in_lanes(so_far, &reach, power, steps.rest);
    }
    scale_map(so_far, group->H, reach, group->maps[k]);
  }
}
#endif
