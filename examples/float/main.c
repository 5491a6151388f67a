/* The state is float, and time stays double. */
#include "rod.h"

#include <math.h>
#include <stdio.h>

int main(void) {
  const float pi = acosf(-1);
  float u[ROD_DIMENSION];
  for (int i = 0; i < ROD_DIMENSION; ++i)
    u[i] = sinf(pi * (float)(i + 1) / (ROD_DIMENSION + 1));

  rod_solver *solver = NULL;
  double t = 0;
  int status = rod_create(&solver, NULL);
  if (status == ROD_OK)
    status = rod_integrate(solver, &t, 2, u);
  rod_destroy(solver);
  if (status != ROD_OK) {
    fprintf(stderr, "%s\n", rod_strerror(status));
    return 1;
  }
  printf("middle = %.6f\n", (double)u[ROD_DIMENSION / 2]);
  return 0;
}
