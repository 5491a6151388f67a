/* @needs fast/maps */
/* ---- Doubling: L changes at every step, so one chain serves all its nodes and outputs ---- */

/* Takes in this step's L, and bounds its spectrum at less cost than the operator would. */
static int load_jacobian(merk_solver *solver) {
  map_number *const L = solver->blocks->entries;
  /* @entries */
  measure_group(solver->blocks);
  solver->chain->blocks = NULL;
  const double radius = solver->blocks->reach;
  double skew = 0; /* Bendixson: the imaginary parts are within the norm of the skew part. */
  for (size_t j = 0; j < BLOCK_ROWS; ++j) {
    double sum = 0;
    for (size_t i = 0; i < BLOCK_ROWS; ++i)
      sum += size_of(L[entry_place(i, j)] - CONJUGATE(L[entry_place(j, i)]));
    skew = larger(skew, smaller(sum / 2, radius));
  }
  solver->bounds = (spectrum){.radius = radius, .imaginary = skew, .frequency = skew};
  solver->spectrum_known = 1;
  return radius <= DBL_MAX ? MERK_OK : MERK_ERROR_JACOBIAN;
}

/* The maps act on a step's increment, so only its share of the state bears their round-off. That
 * could cancel the increment itself, so what the fastest mode makes of N counts too. */
static double share_of_increment(const merk_solver *solver) {
  double size = DBL_MIN, change = 0;
  for (size_t i = 0; i < BLOCK_ROWS; ++i) {
    const double fast = (double)magnitude(solver->slow[i]) / solver->blocks->reach;
    size = larger(size, (double)magnitude(solver->base[i]));
    change = larger(change, (double)magnitude(solver->result[i]) + fast);
  }
  return smaller(change / size, 1);
}

/* Measures the levels that are long enough for their round-off to matter. */
static int judge_chain(merk_solver *solver, double H) {
  enum { CURE = 16 }; /* the most by which a step is shortened, to lessen its share */
  const double length = TOP_SPAN * H, bound = MOST_CONDITION_PER_REACH * solver->blocks->reach;
  if (check_round_off(solver, bound * fabs(length), length) == MERK_OK)
    return MERK_OK;
  /* Without an estimate, nothing would notice the noise in small components. */
  const double share = solver->run.adapts ? share_of_increment(solver) : 1;
  for (int k = solver->chain->known - 1; k >= 0; --k) {
    const map *const level = &solver->chain->levels[k];
    if (check_round_off(solver, share * bound * fabs(level->length), length) == MERK_OK)
      break;
    const double condition = larger(level->condition, condition_of(solver->blocks, 0, level));
    if (check_round_off(solver, share * condition, length) != MERK_OK) {
      const int is_curable = solver->run.adapts && share < 1 &&
                             check_round_off(solver, share * condition / CURE, length) == MERK_OK;
      return is_curable ? MERK_ERROR_TOO_STIFF : MERK_ERROR_ROUND_OFF;
    }
  }
  return MERK_OK;
}

static inline int is_always_judged(const merk_solver *solver) {
  (void)solver;
  return 1;
}
