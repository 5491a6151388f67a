/* Prints what the integrator `p` computes from a fixed state: its status, its count of fast
 * evaluations, and the state at three times up to END, one number on each line.
 * Usage: exact_probe DIMENSION H M TOLERANCE END PARAMETER... */
#include "p.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLES = 3, FIRST_PARAMETER = 6 };

int main(int count, char **words) {
  const size_t n = strtoul(words[1], NULL, 10);
  const double end = strtod(words[5], NULL), times[SAMPLES] = {0.37 * end, 0.5 * end, end};
  p_options options = p_default_options();
  options.step = strtod(words[2], NULL);
  options.substeps = (int)strtol(words[3], NULL, 10);
  options.rtol = options.atol = strtod(words[4], NULL);
#ifndef P_DIMENSION
  options.dimension = n;
#endif
  for (int k = FIRST_PARAMETER; k < count; ++k) {
    const double value = strtod(words[k], NULL);
    memcpy((char *)&options.parameters + (size_t)(k - FIRST_PARAMETER) * sizeof value, &value,
           sizeof value);
  }

  p_scalar *const u = calloc((SAMPLES + 1) * n, sizeof(p_scalar));
  p_solver *solver = NULL;
  double t = 0;
  int status = u ? p_create(&solver, &options) : P_ERROR_MEMORY;
  if (status == P_OK) {
    for (size_t i = 0; i < n; ++i)
      u[i] = (p_scalar)sin((double)(i * i % 1009) + 1);
    status = p_sample(solver, &t, u, times, SAMPLES, u + n);
    printf("%s\n%lld\n", p_strerror(status), p_get_stats(solver).fast_evals);
    for (size_t i = n; i < (SAMPLES + 1) * n; ++i)
      printf("%.17g\n%.17g\n", creal((double complex)u[i]), cimag((double complex)u[i]));
  }
  p_destroy(solver);
  free(u);
  return solver == NULL;
}
