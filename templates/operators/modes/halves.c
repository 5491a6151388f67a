/* ---- Modes: a real line, as a complex one of half the length ----
 *
 * Let Z be the modes of x[2 j] + i x[2 j + 1], c the conjugate of Z[n / 2 - k], and T = A (Z[k] -
 * c) with 2 A = 1 - i exp(-2 pi i k / n). Then mode k of x is c + T, and mode n / 2 - k is the
 * conjugate of Z[k] - T. In packs, that is quicker than FFTW's real transforms. The way back has
 * the conjugate of A. */

/* For each pack up to k = n / 4: the real parts of A, and then its imaginary parts. */
static inline size_t twiddled_packs(const basis_axis *axis) {
  return packs_in(axis->points / 4 + 1);
}

static void load_twiddles(const basis_axis *axis) {
  enum { WEIGHTS = sizeof(pack_weights) / sizeof(real) };
  for (size_t p = 0; p < twiddled_packs(axis); ++p)
    for (size_t j = 0; j < WEIGHTS; ++j) {
      const size_t k = p * MODES_IN_PACK + j / 2;
      const double angle = 2 * HALF_TURN * (double)k / (double)axis->points;
      axis->twiddles[2 * p * WEIGHTS + j] = (real)((1 - sin(angle)) / 2);
      axis->twiddles[(2 * p + 1) * WEIGHTS + j] = (real)(-cos(angle) / 2);
    }
}

/* Modes 0 to n / 2 of `to`, from those of `from`. */
static inline void untangle(const basis_axis *axis, int is_back, const mode *restrict from,
                            mode *restrict to) {
  const pack_weights *const A = (const pack_weights *)axis->twiddles;
  const size_t packs = twiddled_packs(axis), last = axis->modes - MODES_IN_PACK;
  for (size_t p = 0; p < packs; ++p) {
    const size_t k = p * MODES_IN_PACK;
    const pack z = *(const pack *)(from + k);
    const pack c = conjugated(reversed(*(const pack *)(from + last - k)));
    const pack along = A[2 * p] * (z - c), across = A[2 * p + 1] * turned(z - c);
    const pack T = is_back ? along - across : along + across;
    const real scale = is_back ? 2 : 1;
    *(pack *)(to + k) = scale * (c + T);
    *(pack *)(to + last - k) = scale * conjugated(reversed(z - T));
  }
}
