/* Seeded pulses and trains of problem.lua against their closed forms, alone and in a batch.
 *
 *   PROGRAM SEED
 *
 * It prints the worst error in tolerances for each pulse, which is infinite if a run fails. */
#include "p.h"

#include "../../support/worse.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { BOX, STAIRS, PEAK, BELL, PLATEAU, COMB, SHAPES, CASES = 168 };

static const double PI = 3.14159265358979323846, END = 10;

static double uniform(uint64_t *seed, double low, double high) {
  *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
  return low + (high - low) * (double)(*seed >> 11) * 0x1p-53;
}

static p_parameters random_case(uint64_t *seed, int shape) {
  const int is_train = shape == BOX || shape == STAIRS || shape == COMB;
  p_parameters p = {.shape = shape, .P = is_train ? uniform(seed, 0.8, 4) : 1};
  p.w = p.P * exp(uniform(seed, log(1e-6), log(0.5)));
  p.s = is_train ? uniform(seed, 0, p.P - p.w) : uniform(seed, 3, 7);
  p.k = shape < PLATEAU ? exp(uniform(seed, log(0.01), log(2))) : 0;
  return p;
}

/* The area of the comb up to t. */
static double comb_area(p_parameters p, double t) {
  const double e = p.w / p.P, turns = (t - p.s) / p.P;
  return atan(sqrt(1 + e * e) / e * tan(PI * turns)) / PI + round(turns);
}

static double exact_end(p_parameters p) {
  const double decay = exp(-p.k * (END - p.s)), z = p.k * p.w;
  double sum = 0;
  switch ((int)p.shape) {
  case PEAK:
    return decay * pow(sinh(z / 2) / (z / 2), 2);
  case BELL:
    return decay * exp(z * z / 4);
  case PLATEAU:
    return 1;
  case COMB:
    return comb_area(p, END) - comb_area(p, 0);
  default:
    for (int n = 0; p.s + n * p.P < END; ++n) {
      const double start = p.s + n * p.P, length = fmin(p.w, END - start);
      sum += exp(-p.k * (END - start)) * expm1(p.k * length) / z;
    }
    return sum;
  }
}

static double error_of(const p_options *options, p_parameters p, int status, double u) {
  const double pulses = p.P == 1 ? 1 : ceil(END / p.P), exact = exact_end(p);
  const double error = fabs(u - exact) / (options->atol + options->rtol * exact) / pulses;
  if (status != P_OK || !(error <= 30))
    fprintf(stderr, "shape %g, k %.17g, s %.17g, P %.17g, w %.17g: status %d, error %g\n", p.shape,
            p.k, p.s, p.P, p.w, status, error);
  return status == P_OK ? error : HUGE_VAL;
}

int main(int count, char **words) {
  uint64_t seed = count > 1 ? strtoull(words[1], NULL, 10) : 1;
  p_options options = p_default_options();
  options.rtol = options.atol = 1e-6;
  p_solver *solver = NULL;
  if (p_create(&solver, &options) != P_OK)
    return EXIT_FAILURE;

  p_parameters cases[CASES];
  double times[CASES] = {0}, ends[CASES] = {0}, worst = 0;
  int statuses[CASES];
  for (int k = 0; k < CASES; ++k)
    cases[k] = random_case(&seed, k % SHAPES);
  (void)p_integrate_many(solver, CASES, times, END, ends, cases, statuses);
  for (int k = 0; k < CASES; ++k) {
    double t = 0, u = 0;
    (void)p_set_parameters(solver, &cases[k]);
    const int status = p_integrate(solver, &t, END, &u);
    worst = worse(worst, error_of(&options, cases[k], status, u));
    worst = worse(worst, error_of(&options, cases[k], statuses[k], ends[k]));
  }
  p_destroy(solver);
  printf("%g\n", worst);
  return EXIT_SUCCESS;
}
