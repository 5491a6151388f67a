/* The members of a problem many_NAME, through a generated integrator under the name `many`. The
 * stepper "batch" gives them to integrate_many, and "loop" to one solver in turn. They differ in a
 * parameter of N, or with "batch_in_L" and "loop_in_L" in one of L. */
#include "harness.h"

#include "many.h"

#include <string.h>

static double times[MEMBERS];
static many_parameters parameters[MEMBERS];
static int statuses[MEMBERS];

static int loop(many_solver *solver, double t_end, double *u) {
  int status = MANY_OK;
  for (size_t k = 0; k < MEMBERS && status == MANY_OK; ++k) {
    status = many_set_parameters(solver, &parameters[k]);
    if (status == MANY_OK)
      status = many_integrate(solver, &times[k], t_end, u + k * MANY_DIMENSION);
  }
  return status;
}

outcome solve(const settings *run, double *u, effort *spent) {
  many_options options = many_default_options();
  options.step = run->steps ? run->t_end / run->steps : 0;
  options.substeps = run->substeps;
  options.rtol = options.atol = run->tolerance;

  const int is_in_L = strstr(run->stepper, "in_L") != NULL;
  for (int k = 0; k < MEMBERS; ++k) {
    times[k] = 0;
    parameters[k] = options.parameters;
    if (is_in_L)
      parameters[k].IN_L = swept_value(RANGE_IN_L, k);
    else
      parameters[k].IN_N = swept_value(RANGE_IN_N, k);
  }

  many_solver *solver = NULL;
  if (many_create(&solver, &options) != MANY_OK)
    return GAVE_UP;
  const int status =
      strstr(run->stepper, "loop")
          ? loop(solver, run->t_end, u)
          : many_integrate_many(solver, MEMBERS, times, run->t_end, u, parameters, statuses);
  spent->slow_evals = many_get_stats(solver).slow_evals;
  many_destroy(solver);
  return status == MANY_OK ? SOLVED : GAVE_UP;
}
