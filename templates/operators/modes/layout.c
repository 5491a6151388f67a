/* @gives make_plans destroy_plans wave_of_line wave_index symbol_of_line */
/* ---- Modes: their memory, and FFTW's plans ---- */

/* FFTW_ESTIMATE plans at once and gives the same bits in every run, but its plans are slower. */
#ifndef MERK_PLANNING
#define MERK_PLANNING (axis->points <= MEASURED_POINTS ? FFTW_MEASURE : FFTW_ESTIMATE)
#endif

enum { MODES_IN_CACHE_LINE = CACHE_LINE / sizeof(mode) };

/* Lines that are transposed together. */
enum { BUNDLE = MOST_AXES > 1 ? 2 * MODES_IN_CACHE_LINE : 1 };

/* Real values have conjugate modes at k and -k, of which the first axis keeps only one. */
static inline int is_halved(const basis *base, const basis_axis *axis) {
#if WITH_COMPLEX
  (void)base, (void)axis;
  return 0;
#else
  return axis == base->axes && !axis->waves.has_walls;
#endif
}

static inline size_t in_lanes(size_t count) {
  return (count + SYMBOL_LANES - 1) / SYMBOL_LANES * SYMBOL_LANES;
}

static void lay_out_basis(basis *base) {
  base->points = base->lines = base->length = 1;
  base->scale = 1;
  for (basis_axis *axis = base->axes; axis < base->axes + base->axis_count; ++axis) {
    const size_t n = axis->points;
#if WITH_WALLS
    if ((double)n + axis->waves.extra == 0) /* one point between mirrors, which FFTW cannot take */
      axis->waves =
          (wave_family){.has_walls = 1, .forward = FFTW_REDFT10, .backward = FFTW_REDFT01};
#endif
    axis->modes = is_halved(base, axis) ? n / 2 + 1 : n;
#if WITH_COSINES && !WITH_COMPLEX_MODES
    if (axis->waves.sign != 0)
      axis->modes = 2 * (n / 2 + 1);
#endif
    /* An odd number of cache lines spreads a column over all of the cache's sets. */
    axis->pitch = ((axis->modes + MODES_IN_CACHE_LINE - 1) / MODES_IN_CACHE_LINE | 1U) *
                  (size_t)MODES_IN_CACHE_LINE;
    base->points *= n;
    base->scale /= axis->waves.has_walls ? 2 * ((double)n + axis->waves.extra) : (double)n;
    base->lines *= base->length;
    base->length = base->distinct = axis->modes;
    base->pitch = axis->pitch;
#if WITH_MIRRORED_SYMBOL
    if (!axis->waves.has_walls && in_lanes(n / 2 + 1) < axis->modes)
      base->distinct = in_lanes(n / 2 + 1);
#endif
  }
  base->field_modes = base->lines * base->pitch;
  base->plane = in_lanes(base->distinct);
}

static inline size_t more_of(size_t a, size_t b) {
  return a > b ? a : b;
}

static void reserve_bases(merk_solver *solver, arena *memory) {
  size_t between[2] = {0, 0};
  solver->mode_count = solver->symbol_count = solver->longest_line = 0;
  memcpy(solver->bases, BASES, sizeof BASES);
#if WITH_RUNTIME_DIMENSION
  solver->bases[0].axes[0].points = dimension_of(solver);
#endif
  for (basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base) {
    lay_out_basis(base);
    base->first_mode = solver->mode_count;
    base->first_plane = solver->symbol_count;
    solver->mode_count += COUPLED_FIELDS * base->field_modes;
    solver->symbol_count += base->lines * base->plane;
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
    basis_axis *const x = base->axes;
    if (is_halved(base, x) && x->points % 2 == 0 && x->points >= HALVED_POINTS)
      x->twiddles = reserve_uncleared(memory, twiddled_packs(x), 2 * sizeof(pack_weights));
#endif
    size_t count = base->points;
    for (int a = 0; a < MOST_AXES && a < base->axis_count; ++a) {
      basis_axis *const axis = &base->axes[a];
#if WITH_COSINES
      if (axis->waves.sign != 0)
        axis->twiddles = reserve_uncleared(memory, 2 * axis->pitch, sizeof(real));
#endif
      count /= axis->points;
      if (a > 0)
        between[a - 1] = more_of(between[a - 1], count * axis->pitch);
      count *= axis->modes;
      solver->longest_line = more_of(solver->longest_line, axis->pitch);
    }
  }
  for (int a = 0; a < 2; ++a)
    solver->between[a] = reserve_uncleared(memory, between[a], sizeof(mode));
  solver->bundles = reserve_uncleared(memory, solver->longest_line,
                                      threads_of(solver) * (BUNDLE + 2) * sizeof(mode));
  solver->symbol = reserve(memory, solver->symbol_count, SYMBOL_ENTRIES * sizeof(symbol_entry));
}

static void clear_padding(const basis *base, size_t fields, mode *modes) {
  for (size_t line = 0; line < fields * base->lines; ++line)
    for (size_t i = base->length; i % MODES_IN_PACK != 0; ++i)
      modes[line * base->pitch + i] = 0;
}

static mode *reserve_modes(const merk_solver *solver, arena *memory) {
  mode *const modes = reserve_uncleared(memory, solver->mode_count, sizeof(mode));
  for (const basis *base = solver->bases; modes && base < solver->bases + BASIS_COUNT; ++base)
    clear_padding(base, COUPLED_FIELDS, modes + base->first_mode);
  return modes;
}

/* Every plan is for one line, from one array to another. */
static void plan_axis(const basis *base, basis_axis *axis, void *values, void *modes) {
  FFTW(iodim64) line = {(ptrdiff_t)axis->points, 1, 1};
  const unsigned effort = MERK_PLANNING;
  int is_real = is_halved(base, axis);
#if WITH_COSINES
  if (axis->waves.sign != 0) {
    load_cosines(axis);
    is_real = REALS_IN_MODE == 1;
  }
#endif
#if WITH_WALLS
  if (axis->waves.has_walls && axis->waves.sign == 0) {
    /* Real and imaginary parts go one by one. */
#if WITH_COMPLEX
    const ptrdiff_t parts = 2;
#else
    const ptrdiff_t parts = axis == base->axes ? 1 : REALS_IN_MODE;
#endif
    const FFTW(iodim64) there = {line.n, parts, REALS_IN_MODE}, back = {line.n, there.os, parts};
    const FFTW(iodim64) each = {parts, 1, 1};
    axis->forward =
        FFTW(plan_guru64_r2r)(1, &there, 1, &each, values, modes, &axis->waves.forward, effort);
    axis->backward =
        FFTW(plan_guru64_r2r)(1, &back, 1, &each, modes, values, &axis->waves.backward, effort);
    return;
  }
#endif
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
  if (is_real && axis->twiddles) {
    load_twiddles(axis);
    is_real = 0;
    line.n /= 2;
  }
#endif
  if (is_real) {
    axis->forward = FFTW(plan_guru64_dft_r2c)(1, &line, 0, NULL, values, modes, effort);
    axis->backward = FFTW(plan_guru64_dft_c2r)(1, &line, 0, NULL, modes, values, effort);
  } else {
    axis->forward = FFTW(plan_guru64_dft)(1, &line, 0, NULL, values, modes, FFTW_FORWARD, effort);
    axis->backward = FFTW(plan_guru64_dft)(1, &line, 0, NULL, modes, values, FFTW_BACKWARD, effort);
  }
}

/* Returns whether FFTW made all the plans. */
static int make_plans(merk_solver *solver) {
  for (basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
    for (basis_axis *axis = base->axes; axis < base->axes + base->axis_count; ++axis) {
      plan_axis(base, axis, solver->bundles, solver->bundles + solver->longest_line);
      if (!axis->forward || !axis->backward)
        return 0;
    }
  return 1;
}

static void destroy_plans(merk_solver *solver) {
  for (basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
    for (basis_axis *axis = base->axes; axis < base->axes + base->axis_count; ++axis) {
      if (axis->forward)
        FFTW(destroy_plan)(axis->forward);
      if (axis->backward)
        FFTW(destroy_plan)(axis->backward);
      axis->forward = axis->backward = NULL;
    }
}

/* Where along an earlier axis a line of modes lies. */
static inline size_t wave_of_line(const basis *base, size_t line, int a) {
  if (base->axis_count < 3)
    return line;
  return a == 0 ? line / base->axes[1].modes : line % base->axes[1].modes;
}

/* The k of a mode. Those in the upper half of a periodic axis are negative. */
static inline double wave_index(const basis_axis *axis, size_t i) {
#if WITH_COSINES
  if (axis->waves.sign != 0) {
    const size_t k = REALS_IN_MODE > 1 ? i : i % 2 ? axis->points - i / 2 : i / 2;
    return (double)(axis->waves.sign > 0 ? k : axis->points - k);
  }
#endif
  return axis->waves.has_walls || 2 * i <= axis->points ? (double)i : -(double)(axis->points - i);
}

/* The symbol's entries for one line: a plane for each, column by column. */
static inline symbol_entry *symbol_of_line(const merk_solver *solver, const basis *base,
                                           size_t line) {
  return solver->symbol + (base->first_plane + line * base->plane) * SYMBOL_ENTRIES;
}
