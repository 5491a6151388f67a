/* @needs transform */
/* ---- L: a matrix for each of Fourier's modes ---- */

static void reserve_waves(merk_solver *solver, arena *memory) {
  for (int a = 0; a < MOST_AXES; ++a) {
    const size_t count = solver->bases->axes[a].modes + (size_t)2 * PACK;
    solver->waves[a].numbers = reserve(memory, count, sizeof(real));
    solver->waves[a].odd_numbers = reserve(memory, count, sizeof(real));
    solver->waves[a].kept = reserve(memory, count, sizeof(real));
  }
  solver->given_modes = reserve_uncleared(memory, solver->mode_count, sizeof(real));
  solver->found_modes = reserve_uncleared(memory, solver->mode_count, sizeof(real));
}

static void load_waves(merk_solver *solver) {
  /* @longest */
  for (int a = 0; a < MOST_AXES; ++a) {
    const basis_axis *const axis = &solver->bases->axes[a];
    for (size_t i = 0; i < axis->modes; ++i) {
      const double k = wave_index(axis, i);
      solver->waves[a].numbers[i] = (real)(k * longest[a]);
      solver->waves[a].odd_numbers[i] = 2 * i == axis->points ? 0 : solver->waves[a].numbers[i];
      solver->waves[a].kept[i] = 3 * fabs(k) < (double)axis->points ? 1 : 0;
    }
  }
}

static inline double entry_size(symbol_entry x) {
#if WITH_COMPLEX_SYMBOL
  return sqrt(creal(x) * creal(x) + cimag(x) * cimag(x));
#else
  return fabs(x);
#endif
}

static int symbol_is_finite(const merk_solver *solver) {
  size_t faults = 0;
  for (size_t k = 0; k < solver->symbol_count * SYMBOL_ENTRIES; ++k)
    faults += (size_t) !(entry_size(solver->symbol[k]) <= (double)REAL_MAX);
  return faults == 0;
}

/* Of the matrix whose entries lie `plane` apart. The norm of its square stays close to its
 * eigenvalues where its rows are scaled very differently, as those of a wave equation are. */
static spectrum mode_spectrum(const symbol_entry *A, size_t plane) {
  const size_t n = COUPLED_FIELDS;
  spectrum bounds = {0};
  for (size_t i = 0; i < n; ++i) {
    double square = 0, skew = 0;
    for (size_t j = 0; j < n; ++j) {
      const symbol_entry entry = A[(j * n + i) * plane], across = A[(i * n + j) * plane];
      for (size_t k = 0; k < n; ++k)
        square += entry_size(entry) * entry_size(A[(k * n + j) * plane]);
#if WITH_COMPLEX_SYMBOL
      skew += entry_size(entry - conj(across)) / 2;
#else
      skew += entry_size(entry - across) / 2;
#endif
    }
    widen(&bounds, (spectrum){.radius = sqrt(square), .imaginary = skew});
  }
  bounds.frequency = smaller(bounds.radius, bounds.imaginary);
  return bounds;
}

static spectrum symbol_spectrum(const merk_solver *solver) {
  spectrum bounds = {0};
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
    for (size_t line = 0; line < base->lines; ++line)
      for (size_t i = 0; i < base->distinct; ++i)
        widen(&bounds, mode_spectrum(symbol_of_line(solver, base, line) + i, base->plane));
  return bounds;
}

/* y += scale L x, for one entry of L along one line. */
static inline void add_entry(const basis *base, const symbol_entry *entry, const real *x, real *y) {
  for (size_t i = 0, j = base->pitch; i < base->length; ++i, ++j) {
    const symbol_entry weight = base->scale * entry[distinct_mode(base, i)];
#if WITH_COMPLEX_SYMBOL
    y[i] += (real)creal(weight) * x[i] - (real)cimag(weight) * x[j];
    y[j] += (real)creal(weight) * x[j] + (real)cimag(weight) * x[i];
#else
    y[i] += (real)weight * x[i];
    y[j] += (real)weight * x[j];
#endif
  }
}

/* out = L x. */
static void apply_symbol(const merk_solver *solver, const scalar *x, scalar *out) {
  to_modes(solver, x, solver->given_modes);
  memset(solver->found_modes, 0, solver->mode_count * sizeof(real));
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
    for (size_t line = 0; line < base->lines; ++line)
      for (size_t entry = 0; entry < SYMBOL_ENTRIES; ++entry) {
        const size_t first = base->first_mode + line_start(base, line);
        add_entry(base, symbol_of_line(solver, base, line) + entry * base->plane,
                  solver->given_modes + first + entry / COUPLED_FIELDS * base->field_modes,
                  solver->found_modes + first + entry % COUPLED_FIELDS * base->field_modes);
      }
  to_points(solver, solver->found_modes, out);
}
