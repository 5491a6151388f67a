/* All the dye starts in the first tank. */
#include "tanks.h"

#include <stdio.h>

int main(void) {
  tanks_options options = tanks_default_options();
  options.step = 0.001;

  tanks_solver *solver = NULL;
  double t = 0, u[TANKS_DIMENSION] = {1, 0, 0};
  int status = tanks_create(&solver, &options);
  if (status == TANKS_OK)
    status = tanks_integrate(solver, &t, 1, u);
  tanks_destroy(solver);
  if (status != TANKS_OK) {
    fprintf(stderr, "%s\n", tanks_strerror(status));
    return 1;
  }
  printf("u(%g) = %.9f %.9f %.9f\n", t, u[0], u[1], u[2]);
  return 0;
}
