/* ---- Modes: cosines between two walls that lie half a cell out ----
 *
 * With its even points first and its odd ones after them backwards, a line needs only Fourier's
 * transform and a turn of each mode (Makhoul, IEEE Trans. ASSP 28, 1980). That is several times
 * quicker than FFTW's own. Sines are cosines of a line whose odd points are negated. */

#if WITH_COMPLEX_MODES
/* cos and sin of pi k / (2 n) for each k. */
static void load_cosines(const basis_axis *axis) {
  for (size_t k = 0; k < axis->points; ++k) {
    const double angle = HALF_TURN * (double)k / (double)(2 * axis->points);
    axis->twiddles[k] = (real)cos(angle);
    axis->twiddles[axis->pitch + k] = (real)sin(angle);
  }
}

static inline mode times_i(mode z) {
  const union {
    real parts[2];
    mode whole;
  } result = {{-(real)cimag(z), (real)creal(z)}};
  return result.whole;
}

/* `spare` and `more` are two free lines. */
static void to_cosines(const basis_axis *axis, int is_first, const void *line, mode *restrict spare,
                       mode *restrict more, mode *restrict modes) {
  const size_t n = axis->points;
  const real *const cosine = axis->twiddles, *const sine = cosine + axis->pitch;
  const real sign = (real)axis->waves.sign;
  for (size_t j = 0; j < n; ++j) {
    const mode value = is_first ? ((const scalar *)line)[j] : ((const mode *)line)[j];
    spare[j % 2 ? n - 1 - j / 2 : j / 2] = j % 2 ? sign * value : value;
  }
  FFTW(execute_dft)(axis->forward, (void *)spare, (void *)more);
  modes[0] = 2 * more[0];
  for (size_t k = 1; k < n; ++k)
    modes[k] = cosine[k] * (more[k] + more[n - k]) - sine[k] * times_i(more[k] - more[n - k]);
}

static void from_cosines(const basis_axis *axis, int is_first, const mode *restrict modes,
                         mode *restrict spare, mode *restrict more, void *line) {
  const size_t n = axis->points;
  const real *const cosine = axis->twiddles, *const sine = cosine + axis->pitch;
  const real sign = (real)axis->waves.sign;
  more[0] = modes[0];
  for (size_t k = 1; k < n; ++k) {
    const mode pair = modes[k] - times_i(modes[n - k]);
    more[k] = cosine[k] * pair + sine[k] * times_i(pair);
  }
  FFTW(execute_dft)(axis->backward, (void *)more, (void *)spare);
  for (size_t j = 0; j < n; ++j) {
    const mode value = j % 2 ? sign * spare[n - 1 - j / 2] : spare[j / 2];
    if (is_first)
      ((scalar *)line)[j] = (scalar)value;
    else
      ((mode *)line)[j] = value;
  }
}
#else
/* Real modes stay in the pairs that the transform gives: waves k and n - k. The pairs of k = 0 and
 * of k = n / 2 are one wave and a zero, and need no turn. */
static void load_cosines(const basis_axis *axis) {
  for (size_t i = 0; i < axis->modes; ++i) {
    const size_t k = i / 2;
    const double angle =
        2 * k == axis->points ? 0 : HALF_TURN * (double)k / (double)(2 * axis->points);
    axis->twiddles[i] = (real)cos(angle);
    axis->twiddles[axis->pitch + i] = (real)(i % 2 ? -sin(angle) : sin(angle));
  }
}

/* Turns each pair one way or the other. */
static inline void turn_pairs(const basis_axis *axis, real way, real scale,
                              const mode *restrict from, mode *restrict to) {
  const real *const cosine = axis->twiddles, *const sine = cosine + axis->pitch;
  for (size_t i = 0; i < axis->modes; i += 2) {
    to[i] = scale * (cosine[i] * from[i] + way * sine[i] * from[i + 1]);
    to[i + 1] = scale * (cosine[i + 1] * from[i + 1] + way * sine[i + 1] * from[i]);
  }
}

/* `spare` and `more` are two free lines. */
static void to_cosines(const basis_axis *axis, int is_first, const real *restrict line,
                       mode *restrict spare, mode *restrict more, mode *restrict modes) {
  const size_t n = axis->points;
  const real sign = (real)axis->waves.sign;
  (void)is_first;
  for (size_t j = 0; j < n / 2; ++j) {
    spare[j] = line[2 * j];
    spare[n - 1 - j] = sign * line[2 * j + 1];
  }
  if (n % 2)
    spare[n / 2] = line[n - 1];
  FFTW(execute_dft_r2c)(axis->forward, spare, (void *)more);
  turn_pairs(axis, 1, 1, more, modes);
}

static void from_cosines(const basis_axis *axis, int is_first, const mode *restrict modes,
                         mode *restrict spare, mode *restrict more, real *restrict line) {
  const size_t n = axis->points;
  const real sign = (real)axis->waves.sign;
  (void)is_first;
  turn_pairs(axis, -1, 2, modes, more);
  FFTW(execute_dft_c2r)(axis->backward, (void *)more, spare);
  for (size_t j = 0; j < n / 2; ++j) {
    line[2 * j] = spare[j];
    line[2 * j + 1] = sign * spare[n - 1 - j];
  }
  if (n % 2)
    line[n - 1] = spare[n / 2];
}
#endif
