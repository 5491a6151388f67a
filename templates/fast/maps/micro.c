/* @gives map_leg */
/* ---- Maps of micro steps ---- */

/* That of one is a polynomial in h L. Two parts of `scratch` hold its powers. */
static void map_of_step(const merk_solver *solver, const block_group *blocks, int inner, map_real h,
                        map *restrict scratch, map *restrict out) {
  const moments *const tableau = moments_for(inner);
  memset(out, 0, sizeof *out);
  for (size_t k = 0; k < GROUP_ENTRIES; ++k)
    scratch->part[1][k] = h * blocks->entries[k];
  for (int j = 1; j <= tableau->degree; ++j) {
    if (j > 1)
      horner_step(solver, blocks, scratch->part[j % 2], h, scratch->part[1 - j % 2], 0);
    for (int d = 0; d <= (j < tableau->degree ? FORCING_TERMS : 0); ++d) {
      const double weight = d ? tableau->of[j][d - 1] : tableau->of[j - 1][0];
      for (size_t k = 0; k < GROUP_ENTRIES; ++k)
        out->part[d][k] += weight * scratch->part[j % 2][k];
    }
  }
  for (int d = 0; d < FORCING_TERMS; ++d)
    add_to_diagonal(out->part[d + 1], tableau->of[0][d]);
  finish_series(out, h);
}

#include "fast/maps/chain.c"

/* Takes chain->reached on from s, by `next`, which is over `span`. Returns where that ends. */
static double extend_map(const merk_solver *solver, map_chain *chain, double s, const map *next,
                         double span) {
  map *const out = &chain->joined[s > 0 && chain->reached == chain->joined];
  if (s > 0)
    join_maps(solver, chain->blocks, chain->reached, next, s / (s + span), out);
  else
    *out = *next;
  chain->reached = out;
  return s + span;
}

/* From the start of a fast problem to the end of a leg. Legs must come in their order. */
static const map *map_leg(const merk_solver *solver, map_chain *chain, const block_group *blocks,
                          int inner, map_real H, micro_steps steps) {
  double s = steps.s;
  aim_chain(chain, blocks, H, inner, steps.h);
  for (int bit = 0; steps.count >> bit; ++bit)
    if (steps.count >> bit & 1)
      s = extend_map(solver, chain, s, level_of(solver, chain, bit), ldexp(steps.h, bit));
  if (steps.rest > 0) {
    map_of_step(solver, blocks, inner, H * steps.rest, &chain->scratch, &chain->single);
    (void)extend_map(solver, chain, s, &chain->single, steps.rest);
  }
  return chain->reached;
}
