/* @needs operators */
/* ---- Rational: groups of poles, and their factors ---- */

/* A group is as many systems as there are lanes. */
static inline int group_count(int poles) {
  return (poles * SYSTEMS_PER_POLE + REGISTER_DOUBLES - 1) / REGISTER_DOUBLES;
}

typedef struct {
  per_shift place, weight;
} pole_group;

/* Spare lanes repeat a pole, with no weight. */
static pole_group group_of(const pole_set *set, int group) {
  pole_group result = {ALL_ZERO, ALL_ZERO};
  for (int j = 0; j < REGISTER_DOUBLES; ++j) {
    const int system = group * REGISTER_DOUBLES + j;
    const pole *const p = &set->poles[system % set->count];
    const double side = system < set->count ? 1 : -1;
    const double share = system < set->count * SYSTEMS_PER_POLE ? 2.0 / SYSTEMS_PER_POLE : 0;
    IN_LANE(result.place.re, j) = p->place[0];
    IN_LANE(result.place.im, j) = p->place[1] * side;
    IN_LANE(result.weight.re, j) = p->weight[0] * share;
    IN_LANE(result.weight.im, j) = p->weight[1] * share * side;
  }
  return result;
}

/* One factorisation for each group of the set in use. Lengths take the free places as they come,
 * and any further ones share the last. */
static const factorisation *factors_for(merk_solver *solver, double tau) {
  rational_state *const kernel = &solver->rational;
  const int groups = group_count(kernel->set->count);
  factorisation *found = kernel->factors;
  for (int k = 2 * groups; k <= kernel->factor_count && found->tau != tau && found->tau != 0;
       k += groups)
    found += groups;
  for (int group = found->tau == tau ? groups : 0; group < groups; ++group)
    factorise(solver, group_of(kernel->set, group).place, tau, &found[group]);
  return found;
}

/* Keeps factors for each of the method's lengths and one more, as far as FACTOR_MEMORY allows, and
 * at least for one length with the largest set. Pages that a run does not need are never touched.
 */
static void reserve_rational(merk_solver *solver, arena *memory) {
  rational_state *const kernel = &solver->rational;
  const double affordable = FACTOR_MEMORY / factor_bytes(solver);
  const int wanted = (FAST_LENGTHS + 1) * group_count(FINE_POLE_COUNT);
  kernel->factor_count = (int)larger(smaller(wanted, affordable), group_count(WIDE_POLE_COUNT));
  for (int k = 0; k < kernel->factor_count; ++k)
    reserve_factors(solver, memory, &kernel->factors[k]);
  kernel->scale = reserve_uncleared(memory, dimension_of(solver), sizeof(double));
  kernel->total = reserve_uncleared(memory, dimension_of(solver), sizeof(wide));
  kernel->slope = reserve_state(solver, memory);
  kernel->ahead = reserve_state(solver, memory);
  kernel->least_intervals = 1;
}
