/* Usage: probe ORDER FIRST_SEED COUNT
 * Runs COUNT cases of each seeded family through the integrator of problem.lua, and prints a line
 * for each: family, seed, status, steps, and the largest error in tolerances.
 * BY_EQUATIONS, IN_FLOAT and IN_COMPLEX say how that integrator was made. */
#include "../../c/support/families.h"
#include "../../support/worse.h"
#include "p.h"

#include <complex.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { COPIES = P_DIMENSION / 3, TIMES = 3 };

static size_t index_of(size_t copy, size_t component) {
#ifdef BY_EQUATIONS
  return component * COPIES + copy;
#else
  return 3 * copy + component;
#endif
}

/* A complex state holds the case turned by this factor. */
static p_scalar phase(void) {
#ifdef IN_COMPLEX
  return 0.6 + 0.8 * I;
#else
  return 1;
#endif
}

static void read_copy(const p_scalar *u, size_t copy, double *x) {
  for (size_t i = 0; i < 3; ++i)
    x[i] = creal((double complex)(u[index_of(copy, i)] / phase()));
}

static void write_copy(const double *x, size_t copy, p_scalar *u) {
  for (size_t i = 0; i < 3; ++i)
    u[index_of(copy, i)] = (p_scalar)x[i] * phase();
}

#ifndef BY_EQUATIONS
static int slow(double t, const p_scalar *u, p_scalar *out, void *user) {
  for (size_t copy = 0; copy < COPIES; ++copy) {
    double x[3], slope[3];
    read_copy(u, copy, x);
    case_slow(user, t, x, slope);
    write_copy(slope, copy, out);
  }
  return 0;
}
#endif

static p_options options_for(family_case *c, uint64_t seed) {
  p_options options = p_default_options();
  // clang-format off
  options.parameters = (p_parameters){
      .kind = c->kind, .place = c->place, .width = c->width, .height = c->height,
      .decay = c->decay, .turn = c->turn, .rate = c->rate,
      .time_scale = c->time_scale, .size_scale = c->size_scale,
      .l11 = c->L[0][0], .l12 = c->L[0][1], .l13 = c->L[0][2],
      .l21 = c->L[1][0], .l22 = c->L[1][1], .l23 = c->L[1][2],
      .l31 = c->L[2][0], .l32 = c->L[2][1], .l33 = c->L[2][2]};
  // clang-format on
#ifdef IN_FLOAT
  c->tolerance = fmax(c->tolerance, 1e-5);
#endif
  options.rtol = c->tolerance;
  options.atol = c->tolerance * c->size_scale;
#ifndef IMPLICITLY
  /* With N = 0 a fixed step has only the fast error, which no tolerance bounds in implicit solves.
   */
  options.step = c->kind == LINEAR && seed % 2 ? c->end / (double)(1 + seed % 7) : 0;
#else
  (void)seed;
#endif
#ifndef BY_EQUATIONS
  options.slow = slow;
  options.user = c;
#endif
  return options;
}

static void solve(family kind, uint64_t seed, int order) {
  static p_scalar u[P_DIMENSION], rows[TIMES][P_DIMENSION];
  family_case c = draw_case(kind, seed, order);
  const p_options options = options_for(&c, seed);
  const double times[TIMES] = {0.01 * c.end, 0.5 * c.end, c.end};
  double t = 0, x[3], worst = 0;
  case_solution(&c, 0, x);
  for (size_t copy = 0; copy < COPIES; ++copy)
    write_copy(x, copy, u);

  p_solver *solver;
  int status = p_create(&solver, &options);
  if (status == P_OK)
    status = p_sample(solver, &t, u, times, TIMES, rows[0]);
  for (size_t k = 0; k < (size_t)TIMES * COPIES && status == P_OK; ++k) {
    read_copy(rows[k % TIMES], k / TIMES, x);
    worst = worse(worst, case_error(&c, times[k % TIMES], x));
  }
  printf("%s %llu %d %lld %.3g\n", family_name(kind), (unsigned long long)seed, status,
         p_get_stats(solver).steps, worst);
  p_destroy(solver);
}

int main(int argc, char **argv) {
  if (argc != 4)
    return 2;
  const uint64_t first = strtoull(argv[2], NULL, 10), count = strtoull(argv[3], NULL, 10);
  for (int kind = 0; kind < FAMILY_COUNT; ++kind)
    for (uint64_t seed = first; seed < first + count; ++seed)
      solve((family)kind, seed, (int)strtol(argv[1], NULL, 10));
  return 0;
}
