/* @needs operators fast/maps */
/* ---- Transform: the phi functions of every mode, kept for a few values of H ----
 *
 * For the end of a fast problem that has run for c in s, part 0 of a table weighs its start, and
 * part d + 1 the coefficient of s^d in its forcing. A line of modes has PLANE_COUNT planes for each
 * part: the real and the imaginary part of each entry that is not always zero. */

typedef struct {
  double length;     /* c; 0 for a jump */
  int parts;         /* that any fast problem reads */
  int is_estimating; /* only adaptive steps need it */
} table_use;

typedef struct {
  int entry, is_imaginary;
} table_plane;

/* @lists */

/* Products with anything smaller could be subnormal, which is slow. */
#if WITH_FLOAT
#define NEGLIGIBLE 1e-24
#else
#define NEGLIGIBLE 1e-150
#endif

static inline real *table_line(mode_table table, const basis *base, size_t line) {
  return table.planes + (base->first_plane + line * base->plane) * table.parts * PLANE_COUNT;
}

static mode_table reserve_table(const merk_solver *solver, arena *memory, int parts) {
  const size_t size = (size_t)parts * PLANE_COUNT * sizeof(real);
  return (mode_table){reserve_uncleared(memory, solver->symbol_count, size), (size_t)parts};
}

static inline int is_needed(const merk_solver *solver, int table) {
  return !TABLE_USES[table].is_estimating || solver->options.step == 0;
}

static void reserve_tables(merk_solver *solver, arena *memory) {
  /* A fixed step needs only its own tables, and those of a shortened last step. */
  solver->slot_count = solver->options.step > 0 ? 2 : TABLE_SLOTS;
  for (int slot = 0; slot < solver->slot_count; ++slot)
    for (int k = 0; k < TABLE_COUNT; ++k)
      if (is_needed(solver, k))
        solver->slots[slot].tables[k] = reserve_table(solver, memory, TABLE_USES[k].parts);
  solver->inside = reserve_table(solver, memory, FORCING_TERMS + 1);
}

static void forget_tables(merk_solver *solver) {
  for (int slot = 0; slot < TABLE_SLOTS; ++slot)
    solver->slots[slot].H = HUGE_VAL;
}

static inline void store_part(const map_number *restrict part, double weight, size_t plane,
                              real *restrict out) {
  for (size_t k = 0; k < PLANE_COUNT; ++k)
    for (size_t lane = 0; lane < MAP_LANES; ++lane) {
      const map_number whole = part[(size_t)PLANES[k].entry * MAP_LANES + lane];
#if WITH_COMPLEX_SYMBOL
      const double value = PLANES[k].is_imaginary ? cimag(whole) : creal(whole);
#else
      const double value = whole;
#endif
      out[k * plane + lane] = (real)(weight * (fabs(value) < NEGLIGIBLE ? 0 : value));
    }
}

/* Fills one line of a table. Returns how many times round-off has been magnified. */
static double fill_line(const merk_solver *solver, const basis *base, size_t line, double H,
                        double length, mode_table table) {
  const symbol_entry *const symbol = symbol_of_line(solver, base, line);
  double condition = 0;
  for (size_t first = 0; first < base->plane; first += MAP_LANES) {
    block_group L;
    map reached;
#if WITH_PHI
    for (size_t lane = 0; lane < MAP_LANES; ++lane)
      L.entries[lane] = length * H * symbol[first + lane];
    phi_functions(L.entries, reached.part);
#else
    map scratch;
    for (size_t entry = 0; entry < SYMBOL_ENTRIES; ++entry)
      memcpy(L.entries + entry * MAP_LANES, symbol + entry * base->plane + first,
             MAP_LANES * sizeof(symbol_entry));
    measure_group(&L);
    if (!(fabs(length * H) * L.reach <= DBL_MAX))
      return HUGE_VAL;
    map_exactly(solver, &L, length * H, &scratch, &reached);
    condition = larger(condition, reached.condition);
#endif
    real *const out = table_line(table, base, line) + first;
    double weight = 1;
    for (size_t part = 0; part < table.parts; ++part) {
      store_part(reached.part[part], weight, base->plane, out + part * PLANE_COUNT * base->plane);
      /* The modes of N come unscaled. */
      weight = part > 0 ? weight * length : base->scale * H * (length > 0 ? length : 1);
    }
  }
  return condition;
}

/* Returns the same for the worst of its lines. */
static double fill_table(const merk_solver *solver, double H, double length, mode_table table) {
  double worst = 0;
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base) {
#if WITH_THREADS
    OPENMP(omp parallel for num_threads(solver->threads) reduction(max : worst) if (base->lines > 16))
#endif
    for (size_t line = 0; line < base->lines; ++line)
      worst = larger(worst, fill_line(solver, base, line, H, length, table));
  }
  return worst;
}

/* Brings the tables for H to slot 0. The slots are in the order of their last use. */
static int prepare_tables(merk_solver *solver, double H) {
  table_slot *const slots = solver->slots;
  int found = 0;
  while (found < solver->slot_count - 1 && slots[found].H != H && slots[found].H != HUGE_VAL)
    ++found;
  /* Steps that grow seldom come back, and memory that is in use already is quicker. */
  if (slots[found].H != H && fabs(H) > fabs(slots->H))
    found = 0;
  const table_slot slot = slots[found];
  memmove(slots + 1, slots, (size_t)found * sizeof slot);
  slots[0] = slot;
  if (slot.H != H) {
    slots->H = H;
    slots->condition = 0;
    for (int k = 0; k < TABLE_COUNT; ++k)
      if (is_needed(solver, k))
        slots->condition =
            larger(slots->condition, fill_table(solver, H, TABLE_USES[k].length, slot.tables[k]));
  }
#if WITH_PHI
  return MERK_OK;
#else
  return check_round_off(solver, slots->condition, H);
#endif
}
#if WITH_EMBEDDING

/* Adaptive steps come from a ladder, so that their tables can be used again. */
static inline double table_rung(const merk_solver *solver, double length) {
  (void)solver;
  return LADDER_FOOT *
         exp2(floor(RUNGS_PER_OCTAVE * log2(length / LADDER_FOOT)) / RUNGS_PER_OCTAVE);
}
#endif
