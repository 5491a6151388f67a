/* ---- Doubling: a fast problem takes one level for each bit of its length ---- */

/* Rewrites sum_k p_k s^k in powers of s - shift. */
static inline void shift_forcing(small_vector *p, int terms, double shift) {
  for (int low = 0; low < terms - 1 && shift > 0; ++low)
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

/* Takes y on by `length`. p counts s from *passed before that, and is kept so. */
static inline small_vector take_leg(const level_chain *maps, double length, small_vector *p,
                                    int terms, double *passed, small_vector y) {
  double h = 1.0 / (1 << TOP_LEVEL);
  for (int depth = TOP_LEVEL; length > 0 && depth <= maps->depth && depth < KEPT_LEVELS; ++depth) {
    while (length >= h) {
      shift_forcing(p, terms, *passed);
      y = take_level(&maps->levels[depth], h, p, terms, y);
      length -= h;
      *passed = h;
    }
    h /= 2;
  }
  if (length > 0 && maps->depth < KEPT_LEVELS) {
    shift_forcing(p, terms, *passed);
    y = take_series(maps, length, p, terms, y);
    *passed = length;
  }
  return y;
}

static void follow_chain(merk_solver *solver, const scalar *start, const scalar *const *forcing,
                         int terms, const chain_stop *stops, int count) {
  small_vector p[FORCING_TERMS], y = column_of_state(1, start);
  for (int k = 0; k < terms; ++k)
    p[k] = column_of_state(solver->chain->H, forcing[k]);
  double passed = 0;
  for (int k = 0; k < count && stops[k].y; ++k) {
    y = take_leg(solver->chain, stops[k].length, p, terms, &passed, y);
    for (int i = 0; i < DIMENSION; ++i)
      stops[k].y[i] = (scalar)y.at[i];
  }
}

static const scalar *chained_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  const piece *const problem = &solver->pieces[k];
  const chain_stop stop = {.length = along, .y = solver->spare[2]};
  (void)path;
  follow_chain(solver, problem->start, problem->forcing, method_of(solver).piece_terms, &stop, 1);
  return stop.y;
}
