/* Checks the batch of a problem p whose parameters are a and b. It prints the largest difference
 * from single runs, and a line for whatever else is wrong. The arguments are H and m. */
#include "../../support/worse.h"
#include "p.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef _OPENMP
#include <omp.h>
#endif

enum { COUNT = 101, BAD_STATE = 5, BAD_PARAMETER = 17, BLOWS_UP = 40, BAD_TIME = 41, AT_END = 60 };

typedef struct {
  double t[COUNT];
  p_scalar u[COUNT][P_DIMENSION];
  p_parameters parameters[COUNT];
  int status[COUNT];
} members;

static double uniform(unsigned long long *seed) {
  *seed = *seed * 6364136223846793005ULL + 1442695040888963407ULL;
  return ldexp((double)(*seed >> 11), -53);
}

static members drawn(void) {
  members all = {.t = {0}};
  unsigned long long seed = 14;
  for (int k = 0; k < COUNT; ++k) {
    all.t[k] = k % 3 ? 0 : 1.2 * uniform(&seed); /* some run backwards */
    all.parameters[k].a = all.t[k] > 1 ? 1 : pow(100, uniform(&seed));
    all.parameters[k].b = uniform(&seed);
    for (int i = 0; i < P_DIMENSION; ++i)
      all.u[k][i] = (p_scalar)(uniform(&seed) - 0.5);
  }
  all.u[BAD_STATE][0] = (p_scalar)NAN;
  all.parameters[BAD_PARAMETER].a = HUGE_VAL;
  all.parameters[BLOWS_UP].a = -1e4;
  all.t[BAD_TIME] = HUGE_VAL;
  all.t[AT_END] = 1;
  return all;
}

static void require(int holds, const char *what, int member) {
  if (!holds)
    printf("member %d: %s\n", member, what);
}

static int is_same(const void *a, const void *b, size_t bytes) {
  return memcmp(a, b, bytes) == 0;
}

static double modulus(p_scalar x) {
#ifdef I
  return cabs(x);
#else
  return fabs((double)x);
#endif
}

static double against_single_runs(p_solver *solver, const members *solved) {
  members alone = drawn();
  double worst = 0;
  for (int k = 0; k < COUNT; ++k) {
    int status = p_set_parameters(solver, &alone.parameters[k]);
    if (status == P_OK)
      status = p_integrate(solver, &alone.t[k], 1, alone.u[k]);
    const int is_bad = k == BAD_STATE || k == BAD_PARAMETER || k == BAD_TIME;
    require((status != P_OK) == (is_bad || k == BLOWS_UP), "its single run is not as meant", k);
    require(solved->status[k] == status, "its status is not that of its single run", k);
    require(k == BLOWS_UP || solved->t[k] == alone.t[k], "its time is wrong", k);
    require(!is_bad || is_same(solved->u[k], alone.u[k], sizeof alone.u[k]), "it has moved", k);
    for (int i = 0; i < P_DIMENSION && !is_bad; ++i) {
      require(isfinite(modulus(solved->u[k][i])), "it has lost its last good state", k);
      if (status == P_OK)
        worst =
            worse(worst, modulus(solved->u[k][i] - alone.u[k][i]) / (1 + modulus(alone.u[k][i])));
    }
  }
  return worst;
}

/* In batches of 0, 1, 2, ... members, each has another place and other neighbours. */
static void against_other_batches(p_solver *solver, const members *solved) {
  members again = drawn();
  for (size_t first = 0, count = 0; first < COUNT; first += count++) {
    count = count < COUNT - first ? count : COUNT - first;
    (void)p_integrate_many(solver, count, again.t + first, 1, again.u[first],
                           again.parameters + first, again.status + first);
  }
  for (int k = 0; k < COUNT; ++k)
    require(is_same(again.u[k], solved->u[k], sizeof again.u[k]) && again.t[k] == solved->t[k] &&
                again.status[k] == solved->status[k],
            "its bits depend on its neighbours", k);
}

static int no_event(double t, const p_scalar *u, double *values, void *user) {
  (void)t, (void)u, (void)user;
  values[0] = 1;
  return 0;
}

static void refuse_events(p_options options) {
  members all = drawn();
  p_solver *solver = NULL;
  options.events = no_event;
  options.event_count = 1;
  require(p_create(&solver, &options) == P_OK, "there is no solver with events", 0);
  const int status = p_integrate_many(solver, 2, all.t, 1, all.u[0], NULL, all.status);
  require(strstr(p_strerror(status), "events") && all.status[1] == status, "events are served", 1);
  p_destroy(solver);
}

static p_solver *with_threads(const p_options *options, int threads) {
  p_solver *solver = NULL;
#ifdef _OPENMP
  omp_set_num_threads(threads);
#endif
  require(p_create(&solver, options) == P_OK, "there is no solver for this many threads", threads);
  return solver;
}

int main(int count, char **arguments) {
  p_options options = p_default_options();
  options.step = count > 2 ? strtod(arguments[1], NULL) : 0;
  options.substeps = count > 2 ? (int)strtol(arguments[2], NULL, 10) : 0;
  options.atol = options.rtol;
  options.max_steps = 2000;
  p_solver *const solver = with_threads(&options, 3), *const serial = with_threads(&options, 1);

  members solved = drawn();
  const int first =
      p_integrate_many(solver, COUNT, solved.t, 1, solved.u[0], solved.parameters, solved.status);
  require(first == P_ERROR_NOT_FINITE, "the result is not its status", BAD_STATE);
  require(p_get_stats(solver).steps >= COUNT, "the steps are not counted", COUNT);
  against_other_batches(serial, &solved);
  refuse_events(options);
  printf("%g\n", against_single_runs(serial, &solved));
  p_destroy(solver);
  p_destroy(serial);
  return 0;
}
