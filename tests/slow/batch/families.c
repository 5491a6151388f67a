/* The seeded families of tests/c/support/families.h, through the batch of a problem p. Its
 * parameters are the entries of L and the member's number, and its N calls case_slow(). Prints the
 * largest error in tolerances, and how many members were solved. */
#include "families.h"
#include "../../support/worse.h"
#include "p.h"

#include <math.h>
#include <stdio.h>

enum { MEMBERS = 25, BATCHES = 4 };

/* The members of a batch share their scales and their tolerance. */
static family_case like(family_case drawn, const family_case *model) {
  for (int i = 0; i < 9; ++i)
    drawn.L[i / 3][i % 3] *= drawn.time_scale / model->time_scale;
  drawn.time_scale = model->time_scale;
  drawn.size_scale = model->size_scale;
  drawn.tolerance = model->tolerance;
  drawn.end = model->end;
  return drawn;
}

static double solve_batch(family kind, uint64_t seed, int *solved) {
  family_case cases[MEMBERS];
  p_parameters parameters[MEMBERS];
  double t[MEMBERS] = {0}, u[MEMBERS][3], worst = 0;
  int status[MEMBERS] = {0};
  const family_case model = draw_case(kind, seed, 4);
  for (int k = 0; k < MEMBERS; ++k) {
    cases[k] = like(draw_case(kind, seed + (uint64_t)k, 4), &model);
    double(*const L)[3] = cases[k].L;
    parameters[k] = (p_parameters){L[0][0], L[0][1], L[0][2], L[1][0], L[1][1],
                                   L[1][2], L[2][0], L[2][1], L[2][2], k};
    case_solution(&cases[k], 0, u[k]);
  }
  p_options options = p_default_options();
  options.rtol = model.tolerance;
  options.atol = model.tolerance * model.size_scale;
  options.user = cases;
  p_solver *solver = NULL;
  if (p_create(&solver, &options) != P_OK)
    return HUGE_VAL;
  (void)p_integrate_many(solver, MEMBERS, t, model.end, u[0], parameters, status);
  for (int k = 0; k < MEMBERS; ++k)
    if (status[k] == P_OK) {
      worst = worse(worst, case_error(&cases[k], model.end, u[k]));
      ++*solved;
    }
  p_destroy(solver);
  return worst;
}

int main(void) {
  double worst = 0;
  int solved = 0;
  for (int k = 0; k < FAMILY_COUNT * BATCHES; ++k)
    worst = worse(worst, solve_batch((family)(k / BATCHES), (uint64_t)k * MEMBERS, &solved));
  printf("%g %d\n", worst, solved);
  return 0;
}
