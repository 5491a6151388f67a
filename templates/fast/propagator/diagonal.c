/* @needs fast/maps */
/* ---- Propagator: for a diagonal L, the exact maps are the phi functions of its entries ---- */

static inline void map_diagonal(const block_group *L, double length, map *out) {
  map_number z[MAP_LANES];
  for (size_t lane = 0; lane < MAP_LANES; ++lane)
    z[lane] = length * L->entries[lane];
  phi_functions(z, out->part);
  out->length = length;
}

/* @scratch diagonal_visit: y */

static const scalar *mapped_state_at(merk_solver *solver, trajectory *path, int k, double along) {
  const passage way = {.p = solver->pieces[k].forcing,
                       .terms = method_of(solver).piece_terms,
                       .H = path->H,
                       .from = solver->pieces[k].start,
                       .to = solver->diagonal_visit.y};
#if WITH_GROUP_THREADS
  OPENMP(omp parallel for num_threads(solver->threads))
#endif
  for (size_t group = 0; group < GROUP_COUNT; ++group) {
    map across;
    map_diagonal(&solver->blocks[group], way.H * along, &across);
    apply_map(solver, &way, group, &across);
  }
  return way.to;
}
