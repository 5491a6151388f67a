/* ---- Propagator: maps for 1, 2, 4, ... micro steps by doubling, and any run joined from those */

#if WITH_EXACT_MAP
#include "fast/subcycling/steps.c"

enum { DOUBLINGS = 53 };
#else
enum { DOUBLINGS = 33 };
#endif

typedef struct map_chain {
  map doubled[DOUBLINGS], joined[2], single, scratch;
  size_t group; /* these three are what `doubled` serves */
  const moments *tableau;
  double h;
  int known;
  const map *reached; /* from the start of the current fast problem, or NULL */
} map_chain;

#if WITH_EXACT_MAP
/* A length in s as equal steps, of which every leg holds a whole number. They are short enough for
 * Taylor's series, unless they would then be too many to count. */
static micro_steps exact_steps(const block_group *L, double H, double s, double length) {
  int halvings = 0;
  (void)frexp(larger(0.5, smaller(fabs(H) * L->norm / (TAYLOR_REACH * LEG_DIVISOR), 1e12)),
              &halvings);
  const double h = ldexp(1.0 / LEG_DIVISOR, -halvings), slack = 4 * DBL_EPSILON * length;
  const long long count = (long long)floor((length + slack) / h);
  const double rest = length - (double)count * h;
  return (micro_steps){.s = s, .h = h, .count = count, .rest = rest > slack ? rest : 0};
}

#endif
static const map *map_one_step(merk_solver *solver, size_t group, const moments *tableau, double h,
                               map *out) {
#if WITH_EXACT_MAP
  (void)tableau;
  map_exactly(solver, &solver->blocks[group], h, &solver->doublings->scratch, out);
#else
  map_of_micro_step(solver, &solver->blocks[group], tableau, h, &solver->doublings->scratch, out);
#endif
  return out;
}

/* The map of 2^times micro steps. */
static const map *doubled_map(merk_solver *solver, size_t group, const moments *tableau, double h,
                              int times) {
  map_chain *const work = solver->doublings;
  if (!work->known || work->group != group || work->tableau != tableau || work->h != h) {
    work->group = group;
    work->tableau = tableau;
    work->h = h;
    work->known = 1;
    map_one_step(solver, group, tableau, h, work->doubled);
  }
  for (; work->known <= times; ++work->known) {
    map *const half = &work->doubled[work->known - 1];
    join_maps(solver, &solver->blocks[group], half, half, half + 1);
  }
  return &work->doubled[times];
}

static void extend_map(merk_solver *solver, size_t group, const map *next) {
  map_chain *const work = solver->doublings;
  map *const out = &work->joined[work->reached == work->joined];
  if (work->reached)
    join_maps(solver, &solver->blocks[group], work->reached, next, out);
  else
    *out = *next;
  work->reached = out;
}

/* The map from the start of a fast problem to the end of a leg. Legs must come in their order. */
static const map *map_leg(merk_solver *solver, size_t group, double H, int index) {
  map_chain *const work = solver->doublings;
#if WITH_EXACT_MAP
  const moments *const tableau = &TAYLOR;
  const micro_steps steps =
      exact_steps(&solver->blocks[group], H, LEGS[index].offset, LEGS[index].length);
#else
  const moments *const tableau = moments_for(LEGS[index].inner);
  const micro_steps steps = solver->leg_steps[index];
#endif
  if (steps.s == 0)
    work->reached = NULL;
  for (int bit = 0; steps.count >> bit; ++bit)
    if (steps.count >> bit & 1)
      extend_map(solver, group, doubled_map(solver, group, tableau, H * steps.h, bit));
  if (steps.rest > 0)
    extend_map(solver, group, map_one_step(solver, group, tableau, H * steps.rest, &work->single));
  return work->reached;
}

/* Takes one group of a fast problem along a run. */
static void follow_group(merk_solver *solver, passage way, size_t group, const moments *tableau,
                         micro_steps steps) {
  const double rest = way.H * steps.rest;
  for (int bit = 0; steps.count >> bit; ++bit)
    if (steps.count >> bit & 1) {
      apply_map(solver, &way, group, doubled_map(solver, group, tableau, way.H * steps.h, bit));
      way.s += ldexp(steps.h, bit);
    }
  if (rest == 0)
    return;
#if WITH_DIAGONAL_MAPS
  apply_map(solver, &way, group,
            map_one_step(solver, group, tableau, rest, &solver->doublings->single));
#elif WITH_EXACT_MAP
  if (fabs(rest) * solver->blocks[group].norm <= TAYLOR_REACH)
    apply_micro_step(solver, &way, group, tableau, rest);
  else
    apply_map(solver, &way, group,
              map_one_step(solver, group, tableau, rest, &solver->doublings->single));
#else
  apply_micro_step(solver, &way, group, tableau, rest);
#endif
}

#if WITH_EXACT_MAP
static void pass_exactly(merk_solver *solver, passage way, double length) {
  copy_state(solver, way.to, way.from);
  way.from = way.to;
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    follow_group(solver, way, group, &TAYLOR,
                 exact_steps(&solver->blocks[group], way.H, 0, length));
}
#else
static void follow(merk_solver *solver, int inner, const scalar *const *p, double H,
                   micro_steps steps, const scalar *from, scalar *to) {
  const passage way = {
      .p = p, .terms = method_of(solver).piece_terms, .H = H, .s = steps.s, .from = to, .to = to};
  copy_state(solver, to, from);
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    follow_group(solver, way, group, moments_for(inner), steps);
}
#endif
