/* ---- Doubling: a fast problem takes one level for each bit of its length ---- */

/* Rewrites sum_k p_k s^k in powers of s - shift. */
static inline void shift_forcing(small_vector *p, int terms, double shift) {
  for (int low = 0; low < terms - 1; ++low)
    for (int k = terms - 2; k >= low; --k)
      add_multiple(&p[k], shift, &p[k + 1]);
}

static inline small_vector take_level(const chain_level *map, double h, const small_vector *p,
                                      int terms, small_vector y) {
  small_vector gain = {{0}};
  double power = h;
  for (int k = 0; k < terms; ++k) {
    small_vector image = {{0}};
    add_image(&image, &map->response[k], &p[k]);
    add_multiple(&gain, power, &image);
    power *= h;
  }
  add_image(&gain, &map->change, &y);
  add_multiple(&y, 1, &gain);
  return y;
}

/* Taylor's series of y, over an h that is shorter than the deepest level. */
static inline small_vector take_series(const level_chain *maps, double h, const small_vector *p,
                                       int terms, small_vector y) {
  const double reach = h * maps->reach;
  small_vector term = y;
  double power = h, size = 1;
  for (int k = 0; k < terms + 4 || size > TAYLOR_ERROR; ++k) {
    const double inverse = 1.0 / (k + 1);
    small_vector image = {{0}};
    add_image(&image, &maps->L, &term);
    term = multiple_of(h * maps->H * inverse, &image);
    if (k < terms)
      add_multiple(&term, power * inverse, &p[k]);
    add_multiple(&y, 1, &term);
    power *= h;
    size *= k < terms ? 1 : reach * inverse;
  }
  return y;
}

/* Takes y from s = `origin` on by `length`. */
static void follow_chain(merk_solver *solver, const scalar *const *forcing, int terms,
                         double origin, double length, const scalar *from, scalar *to) {
  const level_chain *const maps = solver->chain;
  small_vector p[FORCING_TERMS], y = column_of_state(1, from);
  for (int k = 0; k < terms; ++k)
    p[k] = column_of_state(maps->H, forcing[k]);
  double h = 1.0 / (1 << TOP_LEVEL), passed = origin;
  for (int depth = TOP_LEVEL; length > 0 && depth <= maps->depth && depth < KEPT_LEVELS; ++depth) {
    while (length >= h) {
      if (passed > 0)
        shift_forcing(p, terms, passed);
      y = take_level(&maps->levels[depth], h, p, terms, y);
      length -= h;
      passed = h;
    }
    h /= 2;
  }
  if (length > 0 && maps->depth < KEPT_LEVELS) {
    shift_forcing(p, terms, passed);
    y = take_series(maps, length, p, terms, y);
  }
  for (int i = 0; i < DIMENSION; ++i)
    to[i] = (scalar)y.at[i];
}

static const scalar *chained_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  const piece *const problem = &solver->pieces[k];
  (void)path;
  follow_chain(solver, problem->forcing, method_of(solver).piece_terms, 0, along, problem->start,
               solver->spare[2]);
  return solver->spare[2];
}
