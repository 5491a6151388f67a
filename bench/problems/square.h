/* u_t = diffusion + u - u^3 on the periodic unit square. The including file defines diffusion(). */
#define MATRIX_FREE
#define DIFFUSIVITIES ((const double[]){0.01})

static inline double pointwise(double u) {
  return u - u * u * u;
}

static inline void set_phases(double *u) {
  const double turn = 8 * atan(1) / SIDE;
  for (int y = 0; y < SIDE; ++y)
    for (int x = 0; x < SIDE; ++x)
      u[y * SIDE + x] =
          tanh(3 * (sin(turn * x) * cos(turn * y) + 0.4 * cos(turn * (2 * x + y)) + 0.2));
}

/* N(v), or given a u, N's derivative there times v. */
static inline double reaction(const double *u, const double *v, size_t i) {
  return u ? (1 - 3 * u[i] * u[i]) * v[i] : pointwise(v[i]);
}

static inline void sweep_square(const double *RESTRICT u, const double *RESTRICT v,
                                double *RESTRICT out) {
  for (size_t y = 0; y < SIDE; ++y) {
    const size_t first = y * SIDE, last = first + SIDE - 1;
    const size_t below = (y + SIDE - 1) % SIDE * SIDE - first,
                 above = (y + 1) % SIDE * SIDE - first;
    out[first] =
        diffusion(v, first, last, first + 1, first + below, first + above) + reaction(u, v, first);
    for (size_t i = first + 1; i < last; ++i)
      out[i] = diffusion(v, i, i - 1, i + 1, i + below, i + above) + reaction(u, v, i);
    out[last] =
        diffusion(v, last, last - 1, first, last + below, last + above) + reaction(u, v, last);
  }
}

static inline void apply_both(const double *RESTRICT u, double *RESTRICT out) {
  sweep_square(NULL, u, out);
}

static inline void apply_jacobian(const double *RESTRICT u, const double *RESTRICT v,
                                  double *RESTRICT out) {
  if (u) /* always, which lets the compiler drop the test from the loop */
    sweep_square(u, v, out);
}
