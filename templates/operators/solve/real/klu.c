/* @gives release_klu */
/* ---- Real solves: SuiteSparse's KLU, which orders and pivots at run time ----
 *
 * It reads our rows as its columns, and so solves with its transpose. */

static void reserve_klu(merk_solver *solver, arena *memory) {
  klu_system *const system = &solver->klu;
  const size_t n = dimension_of(solver);
  system->starts = reserve_uncleared(memory, n + 1, sizeof(int));
  system->columns = reserve_uncleared(memory, KLU_ENTRIES, sizeof(int));
  system->values = reserve_uncleared(memory, KLU_ENTRIES, sizeof(double));
  system->places = reserve(memory, n, sizeof(int));
  system->x = reserve_uncleared(memory, n, sizeof(double));
}

static void release_klu(merk_solver *solver) {
  klu_free_numeric(&solver->klu.numeric, &solver->klu.common);
  klu_free_symbolic(&solver->klu.symbolic, &solver->klu.common);
}

/* Adds to the row in hand. `places` has where each column last stood. */
static void add_to_row(klu_system *system, size_t row, size_t column, double value) {
  int *const place = &system->places[column], *const end = &system->starts[row + 1];
  if (*place < system->starts[row] || *place >= *end || system->columns[*place] != (int)column) {
    *place = (*end)++;
    system->columns[*place] = (int)column;
    system->values[*place] = 0;
  }
  system->values[*place] += value;
}

static void assemble_system(merk_solver *solver, double tau) {
  klu_system *const system = &solver->klu;
  system->starts[0] = 0;
  for (size_t i = 0; i < dimension_of(solver); ++i) {
    system->starts[i + 1] = system->starts[i];
#if WITH_MASS
    for (size_t k = MASS_STARTS[i]; k < MASS_STARTS[i + 1]; ++k)
      add_to_row(system, i, MASS_COLUMNS[k], (double)mass_entries(solver)[k]);
#else
    add_to_row(system, i, i, 1);
#endif
    for (size_t k = PATTERN_STARTS[i]; k < PATTERN_STARTS[i + 1]; ++k)
      add_to_row(system, i, PATTERN_COLUMNS[k], -tau * (double)solver->entries[k]);
  }
}

/* The last pivots serve again while the factors grow little. A first step finds its own, so that no
 * run depends on an earlier one. */
static int factor_in_order(merk_solver *solver, real tau) {
  klu_system *const s = &solver->klu;
  assemble_system(solver, (double)tau);
  if (!s->symbolic && klu_defaults(&s->common))
    s->symbolic = klu_analyze((int)dimension_of(solver), s->starts, s->columns, &s->common);
  if (!s->symbolic)
    return 0;
  if (s->numeric && !solver->run.is_first &&
      klu_refactor(s->starts, s->columns, s->values, s->symbolic, s->numeric, &s->common) &&
      klu_rgrowth(s->starts, s->columns, s->values, s->symbolic, s->numeric, &s->common) &&
      s->common.rgrowth > 1e-3)
    return 1;
  klu_free_numeric(&s->numeric, &s->common);
  s->numeric = klu_factor(s->starts, s->columns, s->values, s->symbolic, &s->common);
  return s->numeric != NULL;
}

static void solve_in_order(merk_solver *solver, scalar *x) {
  klu_system *const s = &solver->klu;
  for (size_t i = 0; i < dimension_of(solver); ++i)
    s->x[i] = (double)x[i];
  (void)klu_tsolve(s->symbolic, s->numeric, (int)dimension_of(solver), 1, s->x, &s->common);
  for (size_t i = 0; i < dimension_of(solver); ++i)
    x[i] = (scalar)s->x[i];
}
