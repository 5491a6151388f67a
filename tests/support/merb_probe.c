/* probe STEP M RTOL ATOL LEVEL END U...
 *
 * Integrates from 0, with an event where u[0] meets LEVEL. Prints the status, then the time
 * reached, the steps and the calls of F, then the state at 0.51 END and the last state. */
#include "p.h"

#include <stdio.h>
#include <stdlib.h>

enum { SETTINGS = 7 };

static int meets_level(double t, const p_scalar *u, double *values, void *user) {
  (void)t;
  values[0] = (double)u[0] - *(double *)user;
  return 0;
}

static void print_state(const p_scalar *u) {
  for (size_t i = 0; i < P_DIMENSION; ++i)
    printf("%.17g ", (double)u[i]);
  putchar('\n');
}

int main(int count, char **words) {
  static p_scalar u[P_DIMENSION], rows[2 * P_DIMENSION];
  if (count != SETTINGS + P_DIMENSION)
    return EXIT_FAILURE;
  for (size_t i = 0; i < P_DIMENSION; ++i)
    u[i] = (p_scalar)strtod(words[SETTINGS + i], NULL);
  p_options options = p_default_options();
  options.step = strtod(words[1], NULL);
  options.substeps = (int)strtol(words[2], NULL, 10);
  options.rtol = strtod(words[3], NULL);
  options.atol = strtod(words[4], NULL);
  double level = strtod(words[5], NULL), t = 0;
  options.event_count = words[5][0] != 'x';
  options.events = options.event_count ? meets_level : NULL;
  options.user = &level;
  const double end = strtod(words[6], NULL), times[] = {0.51 * end, end};
  p_solver *solver = NULL;
  if (p_create(&solver, &options) != P_OK)
    return EXIT_FAILURE;
  puts(p_strerror(p_sample(solver, &t, u, times, 2, rows)));
  printf("%.17g %lld %lld\n", t, p_get_stats(solver).steps, p_get_stats(solver).slow_evals);
  print_state(rows);
  print_state(u);
  p_destroy(solver);
  return EXIT_SUCCESS;
}
