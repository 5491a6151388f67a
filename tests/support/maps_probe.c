/* Runs the integrator `p`, and prints its status and the real parts of the state at 0.74 and 1
 * times the end. Then it does the same without output inside a step.
 * Usage: maps_probe PARAMETER,... STEP SUBSTEPS END U... (the rest of u is 0) */
#include "p.h"

#include <complex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int count, char **words) {
  static p_scalar u[P_DIMENSION], rows[2 * P_DIMENSION];
  p_options options = p_default_options();
  double parameters[sizeof options.parameters / sizeof(double)];
  char *next = words[1];
  for (size_t k = 0; k < sizeof parameters / sizeof(double); ++k)
    parameters[k] = strtod(next + (*next == ','), &next);
  memcpy(&options.parameters, parameters, sizeof parameters);
  options.step = strtod(words[2], NULL);
  options.substeps = (int)strtol(words[3], NULL, 10);
  const double end = strtod(words[4], NULL), times[] = {0.74 * end, end};
  p_solver *solver = NULL;
  if (p_create(&solver, &options) != P_OK)
    return 1;
  for (size_t skipped = 0; skipped < 2; ++skipped) {
    double t = 0;
    for (int i = 0; i < P_DIMENSION; ++i)
      u[i] = (p_scalar)(i + 5 < count ? strtod(words[i + 5], NULL) : 0);
    p_reset(solver);
    const int status = p_sample(solver, &t, u, times + skipped, 2 - skipped, rows);
    printf("%d\n", status == P_ERROR_ROUND_OFF ? 1 : status);
    for (size_t i = 0; i < (2 - skipped) * P_DIMENSION; ++i)
      printf("%.17g\n", status == P_OK ? creal((double complex)rows[i]) : 0);
  }
  p_destroy(solver);
  return 0;
}
