/* @gives aim_chain level_of */
/* ---- Maps: a chain of doublings, whose level k crosses 2^k equal steps ---- */

enum { CHAIN_LEVELS = DBL_MANT_DIG };

typedef struct map_chain {
  map levels[CHAIN_LEVELS], joined[2], single, scratch;
  const block_group *blocks; /* NULL if it serves none */
  map_real H;
  double h;           /* of a step, in s */
  int inner, known;   /* the tableau of a step, and how many levels have been made */
  const map *reached; /* from the start of the current fast problem */
} map_chain;

static inline void aim_chain(map_chain *chain, const block_group *blocks, map_real H, int inner,
                             double h) {
  if (chain->blocks != blocks || anywhere(chain->H != H) || chain->inner != inner || chain->h != h)
    chain->known = 0;
  chain->blocks = blocks;
  chain->H = H;
  chain->inner = inner;
  chain->h = h;
}

static const map *level_of(const merk_solver *solver, map_chain *chain, int level) {
  map *const levels = chain->levels;
  if (chain->known == 0) {
    map_of_step(solver, chain->blocks, chain->inner, chain->h * chain->H, &chain->scratch, levels);
    chain->known = 1;
  }
  for (; chain->known <= level; ++chain->known) {
    map *const half = &levels[chain->known - 1];
    join_maps(solver, chain->blocks, half, half, 0.5, half + 1);
  }
  return &levels[level];
}
