/* For etdrk4.c: N = -(u^2)_x / 2 on a periodic line, whose longest wave has the number LONGEST. */
#define ODD_SLOW_SYMBOL

/* The shortest wave has no odd derivative. */
static inline double odd_wave_number(int kx) {
  return 2 * kx == SIDE ? 0 : LONGEST * kx;
}

static inline double pointwise(double u) {
  return u * u;
}

static inline double slow_symbol(int kx, int ky) {
  (void)ky;
  return -odd_wave_number(kx) / 2;
}
