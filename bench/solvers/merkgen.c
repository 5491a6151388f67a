/* A generated integrator under the name `ours`, or with GENERIC the generic one, which runs merk4
 * with rk4 inside. Neither has steppers to choose from. */
#include "harness.h"

#ifdef GENERIC
#include "merk_generic.h"
#define API(name) merk_##name
#define L_IS_CALLBACK

static int slow(double t, const double *u, double *out, void *user) {
  (void)t, (void)user;
  apply_slow(u, out);
  return 0;
}
#else
#include "ours.h"
#define API(name) ours_##name
#endif

#ifdef L_IS_CALLBACK
static int fast(const double *u, double *out, void *user) {
  (void)user;
  apply_fast(u, out);
  return 0;
}
#endif

outcome solve(const settings *run, double *u, effort *spent) {
  API(options) options = API(default_options)();
  options.step = run->steps ? run->t_end / run->steps : 0;
  options.substeps = run->substeps;
  options.rtol = options.atol = run->tolerance;
  options.fast_tolerance = run->steps ? run->tolerance : 0;
#ifdef GENERIC
  options.method = "merk4";
  options.stage_inner = options.final_inner = "rk4";
  options.dimension = DIMENSION;
  options.slow = slow;
#endif
#ifdef L_IS_CALLBACK
  options.fast = fast;
#endif

  API(solver) *solver = NULL;
  if (API(create)(&solver, &options) != 0)
    return GAVE_UP;
  double t = 0;
  const int status = API(integrate)(solver, &t, run->t_end, (API(scalar) *)u);
  const API(stats) stats = API(get_stats)(solver);
  API(destroy)(solver);

  spent->steps = stats.steps;
  spent->slow_evals = stats.slow_evals;
  spent->fast_evals = stats.fast_evals;
  if (spent->bytes == 0) /* no part of a run, so the best of the repeats leaves it out */
    spent->bytes = API(memory_size)(&options);
  return status == 0 ? SOLVED : GAVE_UP;
}
