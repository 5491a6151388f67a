/* ---- Propagator: for a diagonal L, the exact maps are the phi functions of its entries ---- */

static inline void map_diagonal(const block_group *L, double length, map *out) {
  map_number z[MAP_LANES];
  for (size_t lane = 0; lane < MAP_LANES; ++lane)
    z[lane] = length * L->entries[lane];
  phi_functions(z, out->part);
  out->length = length;
}

static void pass_exactly(merk_solver *solver, const passage *way, double length) {
#if WITH_GROUP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads))
#endif
  for (size_t group = 0; group < GROUP_COUNT; ++group) {
    map across;
    map_diagonal(&solver->blocks[group], way->H * length, &across);
    apply_map(solver, way, group, &across);
  }
}

#include "fast/propagator/inside.c"
