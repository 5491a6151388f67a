/* @needs transform */
/* @gives own_bench to_modes to_points scale_modes make_real */
/* ---- Modes: to and from the values at the points ----
 *
 * Threads share the bundles and slabs of a pass, with no effect on the bits. */
#if WITH_SEVERAL_AXES

static inline workbench own_bench(const merk_solver *solver) {
  workbench bench = solver->bench;
#if WITH_THREADS
  bench.start += (size_t)THREAD_NUMBER() * BENCH_PARTS * bench.room;
#endif
  return bench;
}

static void transform_slabs(const merk_solver *solver, const basis *base, int is_back,
                            real *between, real *modes) {
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (base->points > THREADED_POINTS))
#endif
  for (size_t slab = 0; slab < base->slabs; ++slab)
    transform_slab(base, own_bench(solver), is_back, slab, between, modes);
}

static void grid_to_modes(const merk_solver *solver, const basis *base, const real *values,
                          real *modes) {
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (base->points > THREADED_POINTS))
#endif
  for (size_t k = 0; k < bundles_of(base); ++k) {
    const workbench bench = own_bench(solver);
    const bundle rows = bundle_at(base, k);
    const strip x = values_on(bench, SCALAR_PARTS == 1 ? 0 : 2);
    read_bundle(base, rows, values, x);
    bundle_to_between(base, bench, rows, x, solver->between);
  }
  transform_slabs(solver, base, 0, solver->between, modes);
}

static void grid_to_points(const merk_solver *solver, const basis *base, const real *modes,
                           real *values) {
  transform_slabs(solver, base, 1, solver->between, (real *)modes);
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (base->points > THREADED_POINTS))
#endif
  for (size_t k = 0; k < bundles_of(base); ++k) {
    const workbench bench = own_bench(solver);
    const bundle rows = bundle_at(base, k);
    bundle_from_between(base, bench, rows, solver->between, values_on(bench, 2));
    write_bundle(base, rows, values_on(bench, 2), values);
  }
}
#endif

/* The modes of one field, divided by base->scale. */
static void field_to_modes(const merk_solver *solver, const basis *base, const scalar *values,
                           real *modes) {
#if WITH_FLAT_LINES
  if (base->axis_count == 1)
    line_to_modes(base, solver->bench, (const real *)values, modes);
#endif
#if WITH_SEVERAL_AXES
  if (base->axis_count > 1)
    grid_to_modes(solver, base, (const real *)values, modes);
#endif
}

static void field_to_points(const merk_solver *solver, const basis *base, const real *modes,
                            scalar *values) {
#if WITH_FLAT_LINES
  if (base->axis_count == 1)
    line_to_points(base, solver->bench, modes, (real *)values);
#endif
#if WITH_SEVERAL_AXES
  if (base->axis_count > 1)
    grid_to_points(solver, base, modes, (real *)values);
#endif
}

/* The same two for all the fields. */
static inline void to_modes(const merk_solver *solver, const scalar *values, real *modes) {
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
    for (size_t f = 0; f < COUPLED_FIELDS; ++f)
      field_to_modes(solver, base, values + base->first_point + f * base->points,
                     modes + base->first_mode + f * base->field_modes);
}

static inline void to_points(const merk_solver *solver, const real *modes, scalar *values) {
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
    for (size_t f = 0; f < COUPLED_FIELDS; ++f)
      field_to_points(solver, base, modes + base->first_mode + f * base->field_modes,
                      values + base->first_point + f * base->points);
}

/* With a factor of 1, this turns what to_modes() gives into the modes of a state. */
static void scale_modes(const merk_solver *solver, const real *from, double factor, real *to) {
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base) {
    const real scale = (real)(factor * base->scale);
    for (size_t plane = 0; plane < COUPLED_FIELDS * base->lines * MODE_PARTS; ++plane) {
      const size_t first = base->first_mode + plane * base->pitch, end = first + base->length;
      for (size_t i = first; i < end; i += PACK)
        put_pack(to + i, scale * pack_at(from + i));
    }
  }
}
#if WITH_COMPLEX_MODES && !WITH_COMPLEX

static inline size_t opposite_wave(const basis_axis *axis, size_t i) {
  return axis->waves.has_walls || i == 0 ? i : axis->points - i;
}

/* Pairs the modes that have one kx, which is its own opposite. */
static void pair_modes(const basis *base, size_t kx, real *field) {
  const basis_axis *const x = base->axes, *const last = x + base->axis_count - 1;
  if (x == last) {
    field[base->pitch + kx] = 0;
    return;
  }
  const size_t lines = base->lines / base->slabs, first = kx / PACK * lines;
  for (size_t line = 0; line < lines; ++line) {
    real *const one = field + line_start(base, first + line) + kx % PACK;
    real *const twin = field + line_start(base, first + opposite_wave(x + 1, line)) + kx % PACK;
    for (size_t i = 0; i < last->modes; ++i) {
      real *const a = one + i * PACK, *const b = twin + opposite_wave(last, i) * PACK;
      const real re = (*a + *b) / 2, im = (a[base->pitch] - b[base->pitch]) / 2;
      *a = *b = re;
      a[base->pitch] = im;
      b[base->pitch] = -im;
    }
  }
}

/* Where the modes of both k and -k are held, round-off gives a real field an imaginary part. N
 * never sees that part, so under an L that grows nothing else would check it. */
static void make_real(const merk_solver *solver, real *modes) {
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base) {
    const basis_axis *const x = base->axes;
    const size_t step = x->waves.has_walls ? 1 : (x->points + 1) / 2;
    for (size_t f = 0; f < COUPLED_FIELDS; ++f)
      for (size_t kx = 0; kx < x->modes; kx += step)
        pair_modes(base, kx, modes + base->first_mode + f * base->field_modes);
  }
}
#endif
