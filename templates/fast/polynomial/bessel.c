/* ---- Polynomial: the coefficients ----
 *
 * exp(x z) = I_0(x) + 2 sum I_j(x) T_j(z), and exp(i x z) = J_0(x) + 2 sum i^j J_j(x) T_j(z). */

/* The degree past which the coefficients are below 1e-30. */
static double last_degree(double x, int turns) {
  return turns ? x + 18 * cbrt(x) + 12 : sqrt(140 * x) + 16;
}

/* The degree from which each coefficient is a smaller part of the one before. */
static double falling_degree(double x, int turns) {
  return turns ? x + 1 : sqrt(2 * x);
}

/* The largest x whose coefficients fit in a table. */
static double largest_argument(int capacity, int turns) {
  const double room = capacity - 18;
  return turns ? room - 18 * cbrt(room) : room * room / 140;
}

/* a[j] = 2 J_j(x) if it turns, and else 2 exp(-x) I_j(x), for j from 1 to `degree`. Miller's
 * backward recurrence gives each to its own relative accuracy, for two operations. */
static void bessel_coefficients(double x, int turns, int degree, double *a) {
  const int last = (int)smaller(last_degree(x, turns), degree);
  const double step = 2 / larger(x, 1e-28), sign = turns ? -1 : 1;
  double here = 1e-280, above = 0, total = 0;
  for (int j = degree; j > last; --j)
    a[j] = 0;
  for (int j = last; j > 0; --j) {
    const double below = j * step * here + sign * above;
    a[j] = here;
    total += turns && j % 2 ? 0 : here;
    above = here;
    here = below;
  }
  const double scale = 2 / (here + 2 * total);
  for (int j = 1; j <= last; ++j)
    a[j] *= scale;
}
