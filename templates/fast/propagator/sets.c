/* @needs fast/maps fast/subcycling */
/* ---- Propagator: sets of maps, each for a whole step, kept for a few values of H and m ---- */

typedef struct {
  double H; /* 0 if the set is empty */
#if !WITH_DIAGONAL_MAPS
  double condition;
#endif
#if !WITH_PHI && !WITH_EXACT_MAP
  int m;
#endif
  step_map *maps;
} map_set;

typedef struct map_cache {
  map_set sets[MAP_SETS], *latest; /* NULL until L has been read */
  int count, oldest;
} map_cache;

#if !WITH_WEIGHTED_MAPS && WITH_FLOAT
#include "fast/propagator/floats.c"

#elif !WITH_WEIGHTED_MAPS
struct step_map {
  map groups[GROUP_COUNT];
};

#endif
static void reserve_sets(merk_solver *solver, arena *memory) {
  /* A fixed step needs only its own maps, and those of a shortened last step. */
  map_cache made = {.count = solver->options.step > 0 ? 2 : MAP_SETS};
  for (int k = 0; k < made.count; ++k)
    made.sets[k].maps = reserve_uncleared(memory, MAPS_IN_A_SET, sizeof(step_map));
  solver->cache = reserve_uncleared(memory, 1, sizeof(map_cache));
  if (solver->cache)
    *solver->cache = made;
}

static void forget_sets(merk_solver *solver) {
#if !WITH_PHI
  solver->chain->blocks = NULL;
#endif
  solver->cache->latest = NULL;
  for (int k = 0; k < MAP_SETS; ++k)
    solver->cache->sets[k].H = 0;
}

/* The longest step on the ladder that is no longer than this. */
static double rung_of_sets(const merk_solver *solver, double length) {
  (void)solver;
  const double rung = floor(RUNGS_PER_OCTAVE * log2(length / LADDER_FOOT));
  return LADDER_FOOT * exp2(rung / RUNGS_PER_OCTAVE);
}

#if WITH_WEIGHTED_MAPS
/* Forms one group of the maps of a leg, from its map for the powers of s. */
static inline void store_leg(map_set *set, int index, size_t group, const map *restrict across) {
  const double span = across->length / set->H;
  const int first = FIRST_MAP_OF_LEG[index];
  for (size_t k = 0; k < GROUP_ENTRIES; ++k)
    set->maps[first][group * GROUP_ENTRIES + k] = (scalar)across->part[0][k];
  for (int which = first + 1; which < FIRST_MAP_OF_LEG[index + 1]; ++which) {
    scalar *const out = set->maps[which] + group * GROUP_ENTRIES;
    for (size_t k = 0; k < GROUP_ENTRIES; ++k) {
      map_number sum = 0;
      for (int d = FORCING_TERMS - 1; d >= 0; --d)
        sum = span * sum + FORCING_WEIGHTS[which][d] * across->part[d + 1][k];
      out[k] = (scalar)(across->length * sum);
    }
  }
}
#elif !WITH_FLOAT
static inline void store_leg(map_set *set, int index, size_t group, const map *across) {
  set->maps[index].groups[group] = *across;
}

/* Takes a fast problem from its start to the end of a leg. */
static void apply_leg(merk_solver *solver, int index, const scalar *const *p, int terms, double H,
                      const scalar *from, scalar *to) {
  passage way = {.p = p, .terms = terms, .H = H, .from = from};
  way.to = to;
#if WITH_GROUP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads))
#endif
  for (size_t group = 0; group < GROUP_COUNT; ++group)
    apply_map(solver, &way, group, &solver->maps[index].groups[group]);
}
#endif

static inline int is_needed(const merk_solver *solver, int index) {
  return !LEGS[index].estimates || solver->options.step == 0;
}

static inline void add_leg(const merk_solver *solver, map_set *set, int index, size_t group,
                           const map *across) {
  if (!is_needed(solver, index))
    return;
  store_leg(set, index, group, across);
#if !WITH_DIAGONAL_MAPS
  set->condition = larger(set->condition, across->condition);
#endif
}

static void build_set(merk_solver *solver, map_set *set) {
  enum { LEG_COUNT = sizeof LEGS / sizeof *LEGS };
#if WITH_PHI && WITH_GROUP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads))
#endif
  for (size_t group = 0; group < GROUP_COUNT; ++group) {
    const block_group *const blocks = &solver->blocks[group];
#if WITH_PHI
    for (int k = 0; k < EXACT_MAPS; ++k) {
      map across;
      map_diagonal(blocks, set->H * LINKS[LINK_OF_MAPS[k]].reach, &across);
      for (int index = 0; index < LEG_COUNT; ++index)
        if (SHARED_MAPS[index] == k)
          add_leg(solver, set, index, group, &across);
    }
#elif WITH_EXACT_MAP
    make_links(solver, blocks, set->H, solver->links);
    for (int index = 0; index < LEG_COUNT; ++index)
      add_leg(solver, set, index, group, &solver->links[LINK_OF_MAPS[SHARED_MAPS[index]]]);
#else
    for (int index = 0; index < LEG_COUNT; ++index)
      if (is_needed(solver, index))
        add_leg(solver, set, index, group,
                map_leg(solver, solver->chain, blocks, LEGS[index].inner, set->H,
                        solver->leg_steps[index]));
#endif
  }
}

static inline int set_serves(const merk_solver *solver, const map_set *set, double H) {
#if WITH_PHI || WITH_EXACT_MAP
  (void)solver;
  return set->H == H;
#else
  return set->H == H && set->m == solver->micro.m;
#endif
}

static map_set *find_set(merk_solver *solver, double H) {
  map_cache *const cache = solver->cache;
  for (int k = 0; k < cache->count; ++k)
    if (set_serves(solver, &cache->sets[k], H))
      return &cache->sets[k];
  /* The set just used is the likeliest to be needed again. */
  if (&cache->sets[cache->oldest] == cache->latest)
    cache->oldest = (cache->oldest + 1) % cache->count;
  map_set *const set = &cache->sets[cache->oldest];
  cache->oldest = (cache->oldest + 1) % cache->count;
#if WITH_PHI || WITH_EXACT_MAP
  *set = (map_set){.H = H, .maps = set->maps};
#else
  *set = (map_set){.H = H, .m = solver->micro.m, .maps = set->maps};
#endif
  build_set(solver, set);
  return set;
}

/* Puts the maps for H in solver->maps. */
static int prepare_set(merk_solver *solver, double H) {
  map_cache *const cache = solver->cache;
  if (!cache->latest)
    read_blocks(solver);
#if !WITH_PHI
#if WITH_EXACT_MAP
  const int status = check_reach(solver, H);
#else
  const int status = choose_ample_substeps(solver, H);
#endif
  if (status != MERK_OK)
    return status;
#endif
  if (!cache->latest || !set_serves(solver, cache->latest, H))
    cache->latest = find_set(solver, H);
  solver->maps = cache->latest->maps;
#if WITH_DIAGONAL_MAPS
  return MERK_OK;
#elif WITH_EXACT_MAP
  return check_round_off(solver, cache->latest->condition, H);
#else
  /* With H and m both given, nothing promises an accuracy. */
  if (solver->options.substeps != 0 && !solver->run.adapts)
    return MERK_OK;
  return check_round_off(solver, cache->latest->condition, H);
#endif
}
