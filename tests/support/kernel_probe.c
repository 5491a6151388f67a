/* Prints what the integrator `p` computes from a fixed state, one number on each line: L u, and for
 * each m given, samples inside three steps and the state at their end.
 * Usage: kernel_probe DIMENSION H M... */
#include "p.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 3 };

static void print(const p_scalar *values, size_t count) {
  for (size_t i = 0; i < count; ++i)
    printf("%.17g\n%.17g\n", creal((double complex)values[i]), cimag((double complex)values[i]));
}

int main(int count, char **words) {
  const size_t n = strtoul(words[1], NULL, 10);
  p_options options = p_default_options();
  options.step = strtod(words[2], NULL);
#ifndef P_DIMENSION
  options.dimension = n;
#endif
  const double times[SAMPLES] = {0.37 * options.step, 1.5 * options.step, 2.6 * options.step};
  p_scalar *const u = calloc((SAMPLES + 1) * n, sizeof(p_scalar));
  int status = u ? P_OK : P_ERROR_MEMORY;
  for (int k = 3; k < count && status == P_OK; ++k) {
    p_solver *solver = NULL;
    double t = 0;
    options.substeps = (int)strtol(words[k], NULL, 10);
    for (size_t i = 0; i < n; ++i)
      u[i] = (p_scalar)sin((double)(i * i % 1009) + 1);
    status = p_create(&solver, &options);
    if (status == P_OK && k == 3) {
      status = p_apply_fast(solver, u, u + n);
      print(u + n, n);
    }
    if (status == P_OK)
      status = p_sample(solver, &t, u, times, SAMPLES, u + n);
    if (status == P_OK)
      status = p_step(solver, t, -0.1 * options.step, u);
    print(u, (SAMPLES + 1) * n);
    p_destroy(solver);
  }
  free(u);
  return status != P_OK;
}
