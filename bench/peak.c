/* Prints the floating-point operations per second that one core reaches on independent
 * multiply-adds in registers, with the widest vectors that the compiler's flags allow. */
#include "../templates/programs/timing.h"

#include <stdio.h>

#if defined __AVX512F__
enum { LANES = 8 };
#elif defined __AVX__
enum { LANES = 4 };
#else
enum { LANES = 2 };
#endif

/* Enough chains to hide the latency, and few enough for 16 registers. */
enum { CHAINS = 12, ROUNDS = 1000000, REPEATS = 50 };

typedef double vector __attribute__((vector_size(LANES * sizeof(double))));

static double measure_once(void) {
  volatile double opaque = 0.5;
  const vector half = (vector){0} + opaque;
  vector chains[CHAINS];
  const double start = seconds_now();
  for (int k = 0; k < CHAINS; ++k)
    chains[k] = half * (opaque + k);
  for (int round = 0; round < ROUNDS; ++round)
    for (int k = 0; k < CHAINS; ++k)
      chains[k] = chains[k] * half + half;
  for (int k = 0; k < CHAINS; ++k)
    for (int lane = 0; lane < LANES; ++lane)
      opaque += chains[k][lane];
  return 2.0 * LANES * CHAINS * ROUNDS / (seconds_now() - start);
}

int main(void) {
  double best = 0;
  for (int k = 0; k < REPEATS; ++k) {
    const double rate = measure_once();
    best = rate > best ? rate : best;
  }
  printf("%.6e\n", best);
  return 0;
}
