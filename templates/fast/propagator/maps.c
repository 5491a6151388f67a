/* ---- Propagator: a stretch of a fast problem as one affine map ---- */

/* y <- (KEPT + part[0]) y + sum_d part[d + 1] q_d, where q_d are the forcing's Taylor coefficients
 * at the start of the stretch. */
typedef struct {
  wide part[FORCING_TERMS + 1][CELL_ENTRIES];
} map;

#if WITH_PHI
enum { KEPT = 0 };
#else
/* Short steps are close to the identity. Leaving it out keeps their digits when they are joined. */
enum { KEPT = 1 };
#endif

/* Takes one cell of y from s across a map. */
static void apply_map(const map *across, size_t cell, const scalar *const *p, double s, scalar *y) {
  const int rows = rows_in(cell);
  scalar inputs[PIECE_TERMS + 1][CELL_ROWS] = {{0}}, change[CELL_ROWS] = {0};
  for (int i = 0; i < rows; ++i) {
    inputs[0][i] = y[i];
    for (int d = 0; d < PIECE_TERMS; ++d)
      inputs[d + 1][i] = p[d][cell * CELL_ROWS + (size_t)i];
    for (int d = 1; d < PIECE_TERMS; ++d) /* Taylor's shift */
      for (int e = PIECE_TERMS - 1; e >= d; --e)
        inputs[e][i] += (real)s * inputs[e + 1][i];
  }
  for (int part = PIECE_TERMS; part >= 0; --part)
    for (int k = 0; k < CELL_ENTRIES; ++k)
      change[row_of(k)] += (scalar)across->part[part][k] * inputs[part][column_in_cell(k)];
  for (int i = 0; i < rows; ++i)
    y[i] = KEPT ? y[i] + change[i] : change[i];
}

#if WITH_PHI
#include "fast/propagator/phi.c"
#else
#include "fast/propagator/doubling.c"
#endif

static void follow(merk_solver *solver, int inner, const scalar *const *p, double H, run steps,
                   const scalar *from, scalar *to) {
  copy_state(solver, to, from);
  for (size_t cell = 0; cell < CELLS; ++cell) {
    select_cell(solver, cell);
    follow_cell(solver->work, inner, p, H, steps, to + cell * CELL_ROWS);
  }
}

/* ---- Propagator: the maps of a whole step, kept for a few values of H and m ---- */

typedef struct {
  double H;
  int m; /* 0 if the slot is empty */
  scalar *maps;
} map_slot;

typedef struct map_cache {
  map_slot latest, slots[MAP_SLOTS];
  int slot_count, oldest;
} map_cache;

static inline int substeps_of(const merk_solver *solver) {
#if WITH_EXACT
  (void)solver;
  return 1;
#else
  return solver->micro.m;
#endif
}

/* Adaptive steps come from a ladder, whose maps are kept. No rung is a round number, with which a
 * periodic N could keep time. */
static double ladder_rung(const merk_solver *solver, double length) {
  const double shift = 0.382;
  (void)solver;
  return exp2((floor(RUNGS_PER_OCTAVE * log2(length) - shift) + shift) / RUNGS_PER_OCTAVE);
}

static const scalar *mapped_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  const piece *const problem = &solver->pieces[k];
  follow(solver, 0, problem->forcing, path->H, (run){.rest = along}, problem->start,
         solver->spare[2]);
  return solver->spare[2];
}

static inline const scalar *map_at(const scalar *maps, size_t index) {
  return maps + index * CELLS * CELL_ENTRIES;
}

static void reserve_maps(merk_solver *solver, arena *memory) {
  map_cache made = {0};
  /* A fixed step needs only its own maps, and those of a shortened last step. */
  made.slot_count = solver->options.step > 0 ? 2 : MAP_SLOTS;
  for (int k = 0; k < made.slot_count; ++k)
    made.slots[k].maps =
        reserve_uncleared(memory, CELLS, (size_t)FOLD_COUNT * CELL_ENTRIES * sizeof(scalar));
  solver->work = reserve_uncleared(memory, 1, sizeof(map_work));
  solver->cache = reserve(memory, 1, sizeof(map_cache));
  if (solver->cache)
    *solver->cache = made;
}

static void forget_maps(merk_solver *solver) {
  solver->work->cell = CELLS;
  solver->cache->latest.m = 0;
  for (int k = 0; k < MAP_SLOTS; ++k)
    solver->cache->slots[k].m = 0;
}

static void build_maps(merk_solver *solver, double H, scalar *maps) {
  for (size_t cell = 0; cell < CELLS; ++cell) {
    const map *reached = NULL;
    select_cell(solver, cell);
    for (size_t fold = 0; fold < FOLD_COUNT; ++fold) {
      const double *const weight = FOLDS[fold].weight;
      const int index = FOLDS[fold].leg;
      if (LEGS[index].estimates && solver->options.step > 0)
        continue;
      if (weight[0] != 0) /* a leg's first fold is for its start */
#if WITH_EXACT
        reached =
            map_leg(solver->work, 0, H, (run){.s = LEGS[index].offset, .rest = LEGS[index].length});
#else
        reached = map_leg(solver->work, LEGS[index].inner, H, solver->runs[index]);
#endif
      scalar *const out = maps + (fold * CELLS + cell) * CELL_ENTRIES;
      for (int k = 0; k < CELL_ENTRIES && reached; ++k) {
        wide sum = weight[0] * (reached->part[0][k] + KEPT * identity(k));
        for (int d = 1; d <= FORCING_TERMS; ++d)
          sum += weight[d] * reached->part[d][k];
        out[k] = (scalar)sum;
      }
    }
  }
}

static void find_maps(merk_solver *solver, double H) {
  map_cache *const cache = solver->cache;
  for (int k = 0; k < cache->slot_count; ++k)
    if (cache->slots[k].H == H && cache->slots[k].m == substeps_of(solver)) {
      cache->latest = cache->slots[k];
      return;
    }
  /* The slot just used is the likeliest to be needed again. */
  if (cache->slots[cache->oldest].maps == cache->latest.maps)
    cache->oldest = (cache->oldest + 1) % cache->slot_count;
  map_slot *const slot = &cache->slots[cache->oldest];
  cache->oldest = (cache->oldest + 1) % cache->slot_count;
  slot->H = H;
  slot->m = substeps_of(solver);
  build_maps(solver, H, slot->maps);
  cache->latest = *slot;
}

static inline const scalar *maps_for(merk_solver *solver, double H) {
  const map_slot *const latest = &solver->cache->latest;
  if (latest->H != H || latest->m != substeps_of(solver))
    find_maps(solver, H);
  return latest->maps;
}
