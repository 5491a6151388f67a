/* The solution that errors are measured against: classical Runge-Kutta in very short steps, with
 * Kahan's compensated sum. It shares no code with any solver under test. */
#include "harness.h"

static void slope_ahead(const double *u, double h, const double *direction, double *out) {
  double ahead[DIMENSION];
  for (int i = 0; i < DIMENSION; ++i)
    ahead[i] = u[i] + h * direction[i];
  apply_both(ahead, out);
}

outcome solve(const settings *run, double *u, effort *spent) {
  const double h = run->t_end / run->steps;
  double k[4][DIMENSION], lost[DIMENSION] = {0};
  for (int step = 0; step < run->steps; ++step) {
    apply_both(u, k[0]);
    slope_ahead(u, h / 2, k[0], k[1]);
    slope_ahead(u, h / 2, k[1], k[2]);
    slope_ahead(u, h, k[2], k[3]);
    for (int i = 0; i < DIMENSION; ++i) {
      const double change = h * (k[0][i] + 2 * (k[1][i] + k[2][i]) + k[3][i]) / 6 + lost[i];
      const double next = u[i] + change;
      lost[i] = change - (next - u[i]);
      u[i] = next;
    }
  }
  (void)spent;
  return SOLVED;
}
