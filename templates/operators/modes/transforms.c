/* @gives to_modes to_points scale_modes make_real */
/* ---- Modes: to and from the values at the points ----
 *
 * A field is transformed one axis at a time, and transposed in between, so that FFTW only ever sees
 * one whole line in the cache. That is quicker than its own plans for a grid, and lines can be
 * shared among threads with no effect on the bits. */

/* This thread's BUNDLE lines, one more for values that are not aligned, and one for modes. */
static inline mode *own_lines(const merk_solver *solver) {
#if WITH_THREADS
  return solver->bundles + (size_t)THREAD_NUMBER() * (BUNDLE + 2) * solver->longest_line;
#else
  return solver->bundles;
#endif
}

static inline void line_to_modes(const merk_solver *solver, const basis *base, int a,
                                 const void *line, mode *modes) {
  const basis_axis *const axis = &base->axes[a];
  mode *const spare = own_lines(solver) + BUNDLE * solver->longest_line;
#if WITH_COSINES
  if (axis->waves.sign != 0) {
    to_cosines(axis, a == 0, line, spare, spare + solver->longest_line, modes);
    return;
  }
#endif
  void *values = (void *)line; /* FFTW only reads it */
  if (a == 0 && FFTW(alignment_of)(values) != 0)
    values = memcpy(spare, line, axis->points * sizeof(scalar));
#if WITH_WALLS
  if (axis->waves.has_walls) {
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
    if (a == 0)
      memset(modes, 0, axis->modes * sizeof(mode));
#endif
    FFTW(execute_r2r)(axis->forward, values, (void *)modes);
    return;
  }
#endif
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
  if (axis->twiddles) {
    mode *const tangled = spare + solver->longest_line;
    FFTW(execute_dft)(axis->forward, values, (void *)tangled);
    tangled[axis->modes - 1] = tangled[0];
    untangle(axis, 0, tangled, modes);
    return;
  }
#endif
  if (is_halved(base, axis))
    FFTW(execute_dft_r2c)(axis->forward, values, (void *)modes);
  else
    FFTW(execute_dft)(axis->forward, values, (void *)modes);
}

static inline void line_to_points(const merk_solver *solver, const basis *base, int a,
                                  const mode *modes, void *line) {
  const basis_axis *const axis = &base->axes[a];
  mode *const spare = own_lines(solver) + BUNDLE * solver->longest_line;
#if WITH_COSINES
  if (axis->waves.sign != 0) {
    from_cosines(axis, a == 0, modes, spare, spare + solver->longest_line, line);
    return;
  }
#endif
  void *from = (void *)modes; /* FFTW only reads it */
  void *const values = a > 0 || FFTW(alignment_of)(line) == 0 ? line : spare;
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
  if (axis->twiddles) {
    from = spare + solver->longest_line;
    untangle(axis, 1, modes, from);
  }
#endif
  if (is_halved(base, axis) && !axis->twiddles) {
    /* This transform spoils what it reads. */
    from = memcpy(spare + solver->longest_line, modes, axis->modes * sizeof(mode));
    FFTW(execute_dft_c2r)(axis->backward, from, values);
#if WITH_WALLS
  } else if (axis->waves.has_walls) {
    FFTW(execute_r2r)(axis->backward, from, values);
#endif
  } else {
    FFTW(execute_dft)(axis->backward, from, values);
  }
  if (values != line)
    memcpy(line, values, axis->points * sizeof(scalar));
}
#if WITH_SEVERAL_AXES

/* A field's layout goes from [z][y][x] through [z][kx][y] to [kx][ky][z], or from [y][x] to
 * [kx][y]. One such transposition takes `sheets` of lines along an axis, side by side along the
 * next one. */
typedef struct {
  size_t sheets, bundles;       /* in each sheet */
  size_t sheet_step, line_step; /* in bytes, among the lines at the points */
} transposition;

static inline transposition transposition_after(const basis *base, int a) {
  const basis_axis *const axis = &base->axes[a];
  const size_t across = axis[1].points, bundles = (across + BUNDLE - 1) / BUNDLE;
  const size_t bytes = a == 0 ? axis->points * sizeof(scalar) : axis->pitch * sizeof(mode);
  if (a == 0)
    return (transposition){base->points / axis->points / across, bundles, across * bytes, bytes};
  return (transposition){axis[-1].modes, bundles, bytes, axis[-1].modes * bytes};
}

/* to[k][j] = from[j][k] for k < rows and j < columns. */
static inline void transpose(size_t rows, size_t columns, const mode *restrict from,
                             size_t from_pitch, mode *restrict to, size_t to_pitch) {
  for (size_t k = 0; k < rows; ++k)
    for (size_t j = 0; j < columns; ++j)
      memcpy(to + k * to_pitch + j, from + j * from_pitch + k, sizeof(mode));
}

/* Its inverse, in the same order. */
static inline void transpose_back(size_t rows, size_t columns, const mode *restrict from,
                                  size_t from_pitch, mode *restrict to, size_t to_pitch) {
  for (size_t k = 0; k < rows; ++k)
    for (size_t j = 0; j < columns; ++j)
      memcpy(to + j * to_pitch + k, from + k * from_pitch + j, sizeof(mode));
}

/* Transforms along axis a, and leaves the lines of the next axis in solver->between[a]. */
static void turn_to_modes(const merk_solver *solver, const basis *base, int a, const void *values) {
  const basis_axis *const axis = &base->axes[a], *const next = axis + 1;
  const transposition all = transposition_after(base, a);
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (base->points > THREADED_POINTS))
#endif
  for (size_t task = 0; task < all.sheets * all.bundles; ++task) {
    const size_t sheet = task / all.bundles, first = task % all.bundles * BUNDLE;
    const size_t count = next->points - first < BUNDLE ? next->points - first : BUNDLE;
    const char *const from = (const char *)values + sheet * all.sheet_step + first * all.line_step;
    mode *const lines = own_lines(solver);
    mode *const to = solver->between[a] + sheet * axis->modes * next->pitch + first;
    for (size_t j = 0; j < count; ++j)
      line_to_modes(solver, base, a, from + j * all.line_step, lines + j * axis->pitch);
    if (count == BUNDLE) /* a constant, which unrolls */
      transpose(axis->modes, BUNDLE, lines, axis->pitch, to, next->pitch);
    else
      transpose(axis->modes, count, lines, axis->pitch, to, next->pitch);
  }
}

static void turn_to_points(const merk_solver *solver, const basis *base, int a, void *values) {
  const basis_axis *const axis = &base->axes[a], *const next = axis + 1;
  const transposition all = transposition_after(base, a);
#if WITH_THREADS
  OPENMP(omp parallel for num_threads(solver->threads) if (base->points > THREADED_POINTS))
#endif
  for (size_t task = 0; task < all.sheets * all.bundles; ++task) {
    const size_t sheet = task / all.bundles, first = task % all.bundles * BUNDLE;
    const size_t count = next->points - first < BUNDLE ? next->points - first : BUNDLE;
    char *const to = (char *)values + sheet * all.sheet_step + first * all.line_step;
    mode *const lines = own_lines(solver);
    const mode *const from = solver->between[a] + sheet * axis->modes * next->pitch + first;
    if (count == BUNDLE)
      transpose_back(axis->modes, BUNDLE, from, next->pitch, lines, axis->pitch);
    else
      transpose_back(axis->modes, count, from, next->pitch, lines, axis->pitch);
    for (size_t j = 0; j < count; ++j)
      line_to_points(solver, base, a, lines + j * axis->pitch, to + j * all.line_step);
  }
}
#endif

/* The modes of one field, divided by base->scale. */
static void field_to_modes(const merk_solver *solver, const basis *base, const scalar *values,
                           mode *modes) {
#if WITH_SEVERAL_AXES
  const int last = base->axis_count - 1;
  if (last > 0) {
    for (int a = 0; a < last; ++a)
      turn_to_modes(solver, base, a, a == 0 ? (const void *)values : solver->between[0]);
    const mode *const lines = solver->between[last - 1];
#if WITH_THREADS
    OPENMP(omp parallel for num_threads(solver->threads) if (base->points > THREADED_POINTS))
#endif
    for (size_t line = 0; line < base->lines; ++line)
      line_to_modes(solver, base, last, lines + line * base->pitch, modes + line * base->pitch);
    return;
  }
#endif
  line_to_modes(solver, base, 0, values, modes);
}

static void field_to_points(const merk_solver *solver, const basis *base, const mode *modes,
                            scalar *values) {
#if WITH_SEVERAL_AXES
  const int last = base->axis_count - 1;
  if (last > 0) {
    mode *const lines = solver->between[last - 1];
#if WITH_THREADS
    OPENMP(omp parallel for num_threads(solver->threads) if (base->points > THREADED_POINTS))
#endif
    for (size_t line = 0; line < base->lines; ++line)
      line_to_points(solver, base, last, modes + line * base->pitch, lines + line * base->pitch);
    for (int a = last - 1; a >= 0; --a)
      turn_to_points(solver, base, a, a == 0 ? (void *)values : solver->between[0]);
    return;
  }
#endif
  line_to_points(solver, base, 0, modes, values);
}

/* The same two for all the fields. */
static inline void to_modes(const merk_solver *solver, const scalar *values, mode *modes) {
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
    for (size_t f = 0; f < COUPLED_FIELDS; ++f)
      field_to_modes(solver, base, values + base->first_point + f * base->points,
                     modes + base->first_mode + f * base->field_modes);
}

static inline void to_points(const merk_solver *solver, const mode *modes, scalar *values) {
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base)
    for (size_t f = 0; f < COUPLED_FIELDS; ++f)
      field_to_points(solver, base, modes + base->first_mode + f * base->field_modes,
                      values + base->first_point + f * base->points);
}

/* With a factor of 1, this turns what to_modes() gives into the modes of a state. */
static void scale_modes(const merk_solver *solver, const mode *from, double factor, mode *to) {
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base) {
    const real scale = (real)(factor * base->scale);
    for (size_t line = 0; line < COUPLED_FIELDS * base->lines; ++line) {
      const size_t first = base->first_mode + line * base->pitch;
      for (size_t i = first; i < first + base->length; i += MODES_IN_PACK)
        *(pack *)(to + i) = scale * *(const pack *)(from + i);
    }
  }
}
#if WITH_COMPLEX_MODES && !WITH_COMPLEX

static inline size_t opposite_wave(const basis_axis *axis, size_t i) {
  return axis->waves.has_walls || i == 0 ? i : axis->points - i;
}

static inline void make_conjugate(mode *a, mode *b) {
  const mode mean = (*a + (mode)conj(*b)) / 2;
  *a = mean;
  *b = (mode)conj(mean);
}

/* Pairs the modes that have one kx, which is its own opposite. */
static void pair_modes(const basis *base, size_t kx, mode *field) {
  const basis_axis *const x = base->axes, *const last = x + base->axis_count - 1;
  if (x == last) {
    make_conjugate(field + kx, field + kx);
    return;
  }
  const size_t lines = base->lines / x->modes;
  for (size_t line = 0; line < lines; ++line) {
    mode *const one = field + (kx * lines + line) * base->pitch;
    mode *const twin = field + (kx * lines + opposite_wave(x + 1, line)) * base->pitch;
    for (size_t i = 0; i < base->length; ++i)
      make_conjugate(one + i, twin + opposite_wave(last, i));
  }
}

/* Where the modes of both k and -k are held, round-off gives a real field an imaginary part. N
 * never sees that part, so under an L that grows nothing else would check it. */
static void make_real(const merk_solver *solver, mode *modes) {
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base) {
    const basis_axis *const x = base->axes;
    const size_t step = x->waves.has_walls ? 1 : (x->points + 1) / 2;
    for (size_t f = 0; f < COUPLED_FIELDS; ++f)
      for (size_t kx = 0; kx < x->modes; kx += step)
        pair_modes(base, kx, modes + base->first_mode + f * base->field_modes);
  }
}
#endif
