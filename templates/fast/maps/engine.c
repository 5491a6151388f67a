/* ---- Maps: what a fast problem does over some length of time ----
 *
 * With the forcing sum_d q_d x^d, where x runs from 0 to 1 over that length, y becomes
 * part[0] y + length sum_d part[d + 1] q_d. Exact parts are exp, phi_1, phi_2, 2 phi_3, ...
 * A short one comes from a series, and a long one from joining two. Only the products know how a
 * matrix is laid out. */

typedef struct map {
  map_number part[FORCING_TERMS + 1][GROUP_ENTRIES];
  map_number less_one[GROUP_ROWS]; /* the diagonal of part[0] - I, which keeps a slow change */
  map_real length;
  double condition;  /* how many times round-off has been magnified */
  double padding[6]; /* to the end of the cache line */
} map;

static inline void add_to_diagonal(map_number *matrix, double value) {
  for (size_t row = 0; row < BLOCK_ROWS; ++row)
    for (size_t lane = 0; lane < MAP_LANES; ++lane)
      matrix[diagonal_place(row) + lane] += value;
}

/* Finishes a series, whose part[0] still lacks I. */
static inline void finish_series(map *out, map_real length) {
  for (size_t row = 0; row < BLOCK_ROWS; ++row)
    for (size_t lane = 0; lane < MAP_LANES; ++lane)
      out->less_one[row * MAP_LANES + lane] = out->part[0][diagonal_place(row) + lane];
  add_to_diagonal(out->part[0], 1);
  out->length = length;
  out->condition = 0;
}

/* Taylor's series in Z = length L, to at least this degree, which must exceed FORCING_TERMS + 1.
 * Horner's rule passes through each part on its way, as part[k] = (I + Z part[k + 1]) / k. */
static inline void sum_series(const merk_solver *solver, const block_group *blocks, map_real length,
                              int degree, map *restrict out) {
  int k = degree - 1 + (degree - FORCING_TERMS) % 2;
  for (size_t i = 0; i < GROUP_ENTRIES; ++i)
    out->part[0][i] = 1.0 / (k * (k + 1)) * length * blocks->entries[i];
  add_to_diagonal(out->part[0], 1.0 / k);
  for (--k; k > FORCING_TERMS; k -= 2) {
    const double first = 1.0 / k, second = 1.0 / (k - 1);
    horner_step(solver, blocks, out->part[1], first * length, out->part[0], first);
    horner_step(solver, blocks, out->part[0], second * length, out->part[1], second);
  }
  for (k = FORCING_TERMS; k > 0; --k) {
    const map_number *const above = out->part[k < FORCING_TERMS ? k + 1 : 0];
    horner_step(solver, blocks, out->part[k], 1.0 / k * length, above, 1.0 / k);
  }
  horner_step(solver, blocks, out->part[0], length, out->part[1], 0);
  finish_series(out, length);
}

/* Near 1, a number on the diagonal of part[0] is right only as its difference from 1; in a deep
 * decay, only as itself. Each form is refreshed from the other where that is the accurate one. */
static inline void join_diagonals(const map *first, const map *second, map *restrict out) {
  map_number round_trips[GROUP_ROWS];
  multiply_off_diagonals(round_trips, second->part[0], first->part[0]);
  for (size_t row = 0; row < BLOCK_ROWS; ++row)
    for (size_t lane = 0; lane < MAP_LANES; ++lane) {
      const size_t i = row * MAP_LANES + lane, k = diagonal_place(row) + lane;
      const map_number change =
          second->less_one[i] + product_of(second->part[0][k], first->less_one[i]) + round_trips[i];
      const map_real from_one = size_of(first->less_one[i]) + size_of(second->less_one[i]);
      out->less_one[i] = pick(from_one < 0.5, change, out->part[0][k] - 1);
      out->part[0][k] = pick(from_one < 0.5, 1 + change, out->part[0][k]);
    }
}

/* `first` over a share `a` of the time, and then `second`, as one. */
static inline void join_parts(const merk_solver *solver, const map *first, const map *second,
                              double a, map *restrict out) {
  multiply_maps(solver, out->part[0], 1, second->part[0], first->part[0], 0, NULL, NULL);
  join_diagonals(first, second, out);
  /* For x^d: `share` is a^(d + 1), and `weights` are the coefficients of b (a + b x)^d. */
  const double b = 1 - a;
  double share = a, weights[FORCING_TERMS + 1] = {b};
  UNROLLED
  for (int part = 1; part <= FORCING_TERMS; ++part) {
    multiply_maps(solver, out->part[part], share, second->part[0], first->part[part], part, weights,
                  second->part + 1);
    share *= a;
    for (int e = part; e >= 0; --e)
      weights[e] = a * weights[e] + (e ? b * weights[e - 1] : 0);
  }
  out->length = first->length + second->length;
}
