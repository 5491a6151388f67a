/* Samples the solution, which is sin t + exp(-rate t), with the default tolerances. */
#include "relaxation.h"

#include <stdio.h>

enum { COUNT = 3 };

int main(void) {
  const double times[COUNT] = {0.02, 0.5, 2};
  double t = 0, u = 1, samples[COUNT] = {0};

  relaxation_solver *solver = NULL;
  int status = relaxation_create(&solver, NULL);
  if (status == RELAXATION_OK)
    status = relaxation_sample(solver, &t, &u, times, COUNT, samples);
  relaxation_destroy(solver);
  if (status != RELAXATION_OK) {
    fprintf(stderr, "%s\n", relaxation_strerror(status));
    return 1;
  }
  for (int k = 0; k < COUNT; ++k)
    printf("u(%g) = %.9f\n", times[k], samples[k]);
  return 0;
}
