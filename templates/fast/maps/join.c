/* Completes a group whose entries have just been set. */
static void measure_group(block_group *L) {
  double norm = 0;
  for (size_t row = 0; row < BLOCK_ROWS; ++row)
    for (size_t lane = 0; lane < MAP_LANES; ++lane) {
      double sum = 0;
      for (size_t column = 0; column < BLOCK_ROWS; ++column)
        sum += size_of(L->entries[entry_place(row, column) + lane]);
      norm = larger(norm, sum);
    }
  int exponent = 0;
  (void)frexp(larger(smaller(norm, DBL_MAX / 2), DBL_MIN), &exponent);
  L->norm = norm;
  L->scale = ldexp(1, exponent);
  for (size_t k = 0; k < GROUP_ENTRIES; ++k)
    L->entries[k] *= 1 / L->scale;
#if !WITH_DIAGONAL_MAPS
  for (size_t lane = 0; lane < MAP_LANES; ++lane)
    find_sums(L, lane);
#endif
}

/* The map of one micro step: a polynomial in h L. Two parts of `scratch` hold its powers. */
static void map_of_micro_step(const merk_solver *solver, const block_group *L,
                              const moments *tableau, double h, map *restrict scratch,
                              map *restrict out) {
  const map_number *power = L->entries;
  double z = 1;
  memset(out, 0, sizeof *out);
  for (int j = 1; j <= tableau->degree; ++j) {
    if (j > 1) {
      multiply_maps(solver, scratch->part[j % 2], 1, power, L->entries, 0, NULL, NULL);
      power = scratch->part[j % 2];
    }
    z *= h * L->scale;
    for (int d = 0; d <= (j < tableau->degree ? FORCING_TERMS : 0); ++d) {
      const double weight = z * (d ? tableau->of[j][d - 1] : tableau->of[j - 1][0]);
      for (size_t k = 0; k < GROUP_ENTRIES; ++k)
        out->part[d][k] += weight * power[k];
    }
  }
  for (size_t row = 0; row < BLOCK_ROWS; ++row)
    for (size_t lane = 0; lane < MAP_LANES; ++lane) {
      const size_t k = entry_place(row, row) + lane;
      out->less_one[row * MAP_LANES + lane] = out->part[0][k];
      for (int d = 0; d <= FORCING_TERMS; ++d)
        out->part[d][k] += d ? tableau->of[0][d - 1] : 1;
    }
  out->length = h;
}

/* Near 1, a diagonal entry of part[0] is right only as its difference from 1; in a deep decay,
 * only as itself. Each form is refreshed from the other where that is the accurate one. */
static inline void join_diagonals(const map *first, const map *second, map *restrict out) {
  for (size_t row = 0; row < BLOCK_ROWS; ++row)
    for (size_t lane = 0; lane < MAP_LANES; ++lane) {
      const size_t i = row * MAP_LANES + lane, k = entry_place(row, row) + lane;
      map_number change = second->less_one[i] + product_of(second->part[0][k], first->less_one[i]);
#if !WITH_DIAGONAL_MAPS
      for (size_t own = row, j = 0; j < BLOCK_ROWS; ++j)
        if (j != own)
          change += product_of(second->part[0][entry_place(own, j) + lane],
                               first->part[0][entry_place(j, own) + lane]);
#endif
      const int is_near_one = size_of(first->less_one[i]) + size_of(second->less_one[i]) < 0.5;
      out->less_one[i] = is_near_one ? change : out->part[0][k] - 1;
      out->part[0][k] = is_near_one ? 1 + change : out->part[0][k];
    }
}

/* One map and then another, as one. */
static void join_maps(const merk_solver *solver, const block_group *L, const map *first,
                      const map *second, map *restrict out) {
  out->length = first->length + second->length;
  const double a = first->length / out->length, b = second->length / out->length;
  /* For x^d: `share` is a^(d + 1), and `weights` are the coefficients of b (a + b x)^d. */
  double share = 1, weights[FORCING_TERMS + 1] = {b};
  for (int part = 0; part <= FORCING_TERMS; ++part) {
    multiply_maps(solver, out->part[part], share, second->part[0], first->part[part], part, weights,
                  second->part + 1);
    share *= a;
    for (int e = part; e >= 0 && part > 0; --e)
      weights[e] = a * weights[e] + (e ? b * weights[e - 1] : 0);
  }
  join_diagonals(first, second, out);
#if !WITH_DIAGONAL_MAPS
  out->condition = larger(larger(first->condition, second->condition), tame_round_off(L, out));
#else
  (void)L;
#endif
}
#if WITH_EXACT_MAP

/* The exact map over any length with length * L->norm up to LARGEST_NORM, by scaling and squaring.
 */
static inline void map_exactly(const merk_solver *solver, const block_group *L, double length,
                               map *restrict scratch, map *restrict out) {
  int doublings = 0;
  (void)frexp(larger(0.5, fabs(length) * L->norm / TAYLOR_REACH), &doublings);
  map *const turns[2] = {out, scratch};
  map_of_micro_step(solver, L, &TAYLOR, ldexp(length, -doublings), turns[1 - doublings % 2],
                    turns[doublings % 2]);
  for (; doublings > 0; --doublings)
    join_maps(solver, L, turns[doublings % 2], turns[doublings % 2], turns[1 - doublings % 2]);
}
#endif
