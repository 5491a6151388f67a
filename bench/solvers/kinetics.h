/* F, its sparse Jacobian and that one's LU, out of an integrator that was generated with implicit
 * solves. The rivals on kinetics thus have the straight-line code that KPP would give them, and
 * only their methods differ from ours. The solver that holds it is made once, and is not timed. */
#include "ours.c" /* NOLINT(bugprone-suspicious-include) */

static ours_solver *equations(void) {
  static ours_solver *made;
  if (!made && ours_create(&made, NULL) != 0)
    abort();
  return made;
}

static inline void find_slope(ours_solver *system, const double *u, double *out) {
  (void)call_slow(system, 0, u, out);
}

/* Also sets system->jacobian. */
static inline void find_tangent(ours_solver *system, const double *u, double *out) {
  ours_tangent_body(0, u, &system->options, out, system->jacobian);
}
