/* ---- Modes: a real line, as a complex one of half the length ----
 *
 * With Z the modes of x[2 j] + i x[2 j + 1], and c the conjugate of Z[n / 2 - k], mode k of x is
 * c + A (Z[k] - c), where 2 A = 1 - i exp(-2 pi i k / n). In packs, that is quicker than FFTW's
 * real transforms. Its inverse has the conjugate of A. */

static void load_twiddles(const basis_axis *axis) {
  for (size_t k = 0; k < axis->modes; ++k) {
    const double angle = 2 * HALF_TURN * (double)k / (double)axis->points;
    axis->twiddles[k] = (real)((1 - sin(angle)) / 2);
    axis->twiddles[axis->pitch + k] = (real)(-cos(angle) / 2);
  }
}

/* Modes 0 to n / 2 of `to`, from those of `from`. `sign` is 1 for the modes of x, and else -1. */
static inline void untangle(const basis_axis *axis, real sign, const mode *restrict from,
                            mode *restrict to) {
  const real *const re = axis->twiddles, *const im = re + axis->pitch;
  const size_t half = axis->modes - 1, last = axis->modes - MODES_IN_PACK;
  const real scale = sign > 0 ? 1 : 2;
  for (size_t next = 0; next <= half; next += MODES_IN_PACK) {
    const size_t k = next < last ? next : last;
    const pack c = conjugated(modes_down_from(from + half - k)),
               rest = *(const pack *)(from + k) - c;
    *(pack *)(to + k) =
        scale * (c + weights_from(re + k) * rest + sign * weights_from(im + k) * turned(rest));
  }
}
