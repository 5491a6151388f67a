/* @needs fast/maps */
/* ---- A fast problem follows a chain of doublings: one level for each bit of its length ---- */

/* Crosses `count` of the chain's steps, with the levels up to `top`, which spans h in s. */
static inline void cross_levels(const merk_solver *solver, const passage *way, group_vectors *v,
                                long long count, int top, double h) {
  for (int level = top; count > 0; --level) {
    for (; count >> level; count -= 1LL << level)
      cross_map(solver, way, v, &solver->chain->levels[level], h);
    h /= 2;
  }
}

#if WITH_EXACT_MAP
/* The top level spans H / 4. To take it four times costs less than to make two more. */
enum { TOP_HALVINGS = 2 };
#define TOP_SPAN (1.0 / (1 << TOP_HALVINGS))

/* The chain's steps are short enough for Taylor's series, or else as short as s can tell. */
static void build_chain(merk_solver *solver, const block_group *blocks, double H) {
  const double reach = TOP_SPAN * smaller(fabs(H) * blocks->reach, 1 / DBL_EPSILON);
  int top = 0;
  (void)frexp(larger(reach, 0.5), &top);
  aim_chain(solver->chain, blocks, H, 0, TOP_SPAN / (double)(1LL << top));
  (void)level_of(solver, solver->chain, top);
}

/* Moves y on by any span of s. A rest that is only its rounding is dropped. */
static inline void cross_span(merk_solver *solver, const passage *way, group_vectors *v,
                              double span) {
  const block_group *const blocks = &solver->blocks[v->group];
  map_chain *const chain = solver->chain;
  if (chain->blocks != blocks || chain->H != way->H)
    build_chain(solver, blocks, way->H);
  const int top = chain->known - 1;
  const long long count = (long long)(span * (double)(1LL << (top + TOP_HALVINGS)));
  const double rest = span - (double)count * chain->h;
  cross_levels(solver, way, v, count, top, TOP_SPAN);
  if (rest <= 2 * DBL_EPSILON * span)
    return;
  if (fabs(rest * way->H) * blocks->reach <= 1) {
    cross_by_series(solver, way, v, blocks, rest);
  } else {
    map_exactly(solver, blocks, rest * way->H, &chain->scratch, &chain->single);
    cross_map(solver, way, v, &chain->single, rest);
  }
}

/* Takes a fast problem through its stops. */
static void follow_chain(merk_solver *solver, const scalar *const *p, int terms, double H,
                         const scalar *start, const chain_stop *stops, int count) {
  const passage way = {.p = p, .terms = terms, .H = H, .from = start};
  for (size_t group = 0; group < GROUP_COUNT; ++group) {
    GROUP_VECTORS(v);
    gather_passage(&way, group, v);
    for (int k = 0; k < count && stops[k].y; ++k) {
      cross_span(solver, &way, v, stops[k].span);
      scatter_group(group, v->y, stops[k].y);
    }
  }
}

/* @scratch chain_visit: y */

static const scalar *mapped_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  const piece *const problem = &solver->pieces[k];
  const chain_stop stop = {.span = along, .y = solver->chain_visit.y};
  const int terms = method_of(solver).piece_terms;
  follow_chain(solver, problem->forcing, terms, path->H, problem->start, &stop, 1);
  return stop.y;
}
#else
static void follow(merk_solver *solver, int inner, const scalar *const *p, double H,
                   micro_steps steps, const scalar *from, scalar *to) {
  const passage way = {
      .p = p, .terms = method_of(solver).piece_terms, .H = H, .s = steps.s, .from = from};
  const int top = steps.count > 0 ? ilogb((double)steps.count) : 0;
  for (size_t group = 0; group < GROUP_COUNT; ++group) {
    GROUP_VECTORS(v);
    aim_chain(solver->chain, &solver->blocks[group], H, inner, steps.h);
    if (steps.count > 0)
      (void)level_of(solver, solver->chain, top);
    gather_passage(&way, group, v);
    cross_levels(solver, &way, v, steps.count, top, ldexp(steps.h, top));
    if (steps.rest > 0)
      cross_micro_step(solver, &way, v, &solver->blocks[group], moments_for(inner), steps.rest);
    scatter_group(group, v->y, to);
  }
}
#endif
