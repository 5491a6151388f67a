/* Integrates the problem of brusselator.lua to a tolerance, and prints it at a few times. */
#include "brusselator.h"

#include <stdio.h>
#include <stdlib.h>

static int print_row(double t, const double *u, void *user) {
  (void)user;
  printf("%5.2f %12.8f %12.8f %12.8f\n", t, u[0], u[1], u[2]);
  return 0;
}

int main(void) {
  const double times[] = {0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2};
  double t = 0, u[BRUSSELATOR_DIMENSION] = {1.2, 3.1, 3};

  brusselator_options options = brusselator_default_options();
  options.rtol = options.atol = 1e-9;

  brusselator_solver *solver = NULL;
  int status = brusselator_create(&solver, &options);
  if (status == BRUSSELATOR_OK) {
    printf("%5s %12s %12s %12s\n", "t", "u", "v", "w");
    status = brusselator_observe(solver, &t, u, times, sizeof times / sizeof *times, print_row);
  }
  const brusselator_stats stats = brusselator_get_stats(solver);
  brusselator_destroy(solver);

  if (status != BRUSSELATOR_OK) {
    fprintf(stderr, "demo: at t = %g: %s\n", t, brusselator_strerror(status));
    return EXIT_FAILURE;
  }
  printf("%lld steps, %lld calls of N\n", stats.steps, stats.slow_evals);
  return EXIT_SUCCESS;
}
