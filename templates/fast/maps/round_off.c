/* @gives bears_round_off check_round_off */
/* ---- The rule on round-off ----
 *
 * A kernel says how many times its solve over some length of time magnifies round-off: that is its
 * condition. Such errors add up over a run, which ends once they would show. */

/* A run may gather this many tolerances of it, and always these relative errors. */
#define ROUND_OFF_IN_TOLERANCES 30.0
#define ROUND_OFF_IF_ADAPTIVE 1e-9
#define ROUND_OFF_IF_FIXED 1e-7

/* Before it is measured, a condition is taken to be at most this many times |length L|. */
#define MOST_CONDITION_PER_REACH 100.0

/* Whether a run at this relative tolerance can bear this sum of conditions. */
static inline int bears_round_off(const merk_options *options, int adapts, double rtol,
                                  double conditions) {
  const double tolerance = !adapts && options->fast_tolerance > 0 ? options->fast_tolerance : rtol;
  const double always = adapts ? ROUND_OFF_IF_ADAPTIVE : ROUND_OFF_IF_FIXED;
  return DBL_EPSILON * conditions <= larger(ROUND_OFF_IN_TOLERANCES * tolerance, always);
}

/* For a run that has gone all its way by such solves. Returns a status. */
static inline int check_round_off(const merk_solver *solver, double condition, double length) {
  const double conditions = condition * larger(1, solver->run.elapsed / fabs(length));
  const int is_borne =
      bears_round_off(&solver->options, solver->run.adapts, relative_tolerance(solver), conditions);
  return is_borne ? MERK_OK : MERK_ERROR_ROUND_OFF;
}
