/* @needs transform */
/* @gives symbol_of_line */
/* ---- Modes: their memory ---- */

static void reserve_bases(merk_solver *solver, arena *memory) {
  size_t between = 0, room = 0;
  solver->mode_count = solver->symbol_count = 0;
  for (int b = 0; b < BASIS_COUNT; ++b) {
    basis *const base = &solver->bases[b];
    *base = (basis){.axis_count = SHAPES[b].axis_count, .first_point = SHAPES[b].first_point};
    for (int a = 0; a < base->axis_count; ++a)
      base->axes[a] = (basis_axis){.points = SHAPES[b].points[a], .waves = SHAPES[b].waves[a]};
#if WITH_RUNTIME_DIMENSION
    /* No memory holds a longer line, and its sizes would overflow. */
    if (dimension_of(solver) > SIZE_MAX >> (sizeof(size_t) > 4 ? 24 : 6))
      memory->used = SIZE_MAX;
    base->axes->points = memory->used == SIZE_MAX ? 1 : dimension_of(solver);
#endif
    room = more_of(room, lay_out_field(base));
    between = more_of(between, base->slabs * base->slab_step);
    base->distinct = base->length;
#if WITH_MIRRORED_SYMBOL
    const basis_axis *const last = base->axes + base->axis_count - 1;
    if (base->axis_count > 1 && !last->waves.has_walls)
      base->distinct = (last->points / 2 + 1) * PACK;
#endif
    base->plane = (in_packs(base->distinct) + SYMBOL_LANES - 1) / SYMBOL_LANES * SYMBOL_LANES;
    base->first_mode = solver->mode_count;
    base->first_plane = solver->symbol_count;
    solver->mode_count += COUPLED_FIELDS * base->field_modes;
    solver->symbol_count += base->lines * base->plane;
  }
  const size_t benches = MOST_AXES > 1 ? threads_of(solver) : 1;
  solver->bench = (workbench){reserve(memory, room, benches * BENCH_PARTS * sizeof(real)), room};
  solver->between = reserve_uncleared(memory, between, sizeof(real));
  solver->symbol = reserve(memory, solver->symbol_count, SYMBOL_ENTRIES * sizeof(symbol_entry));
  for (int b = 0; b < BASIS_COUNT; ++b)
    reserve_field(&solver->bases[b], solver->bench, memory);
}

/* Within the modes of its field. */
static inline size_t line_start(const basis *base, size_t line) {
  return line * MODE_PARTS * base->pitch;
}

/* The mode of a line whose symbol mode i shares. */
static inline size_t distinct_mode(const basis *base, size_t i) {
  return i < base->distinct ? i : base->length - i / PACK * PACK + i % PACK;
}

/* The symbol's entries for one line: a plane for each, column by column. */
static inline symbol_entry *symbol_of_line(const merk_solver *solver, const basis *base,
                                           size_t line) {
  return solver->symbol + (base->first_plane + line * base->plane) * SYMBOL_ENTRIES;
}
