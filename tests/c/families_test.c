/* No wrong answer with status OK: every method and kernel on the seeded families. FAMILY_CASES and
 * FAMILY_SEED in the environment ask for more cases, and for others. */
#include "support/families.h"
#include "support/run.h"

#include <stdlib.h>
#include <string.h>

enum { CASES = 8, MOST_ERROR = 100 }; /* for each integrator and family; in tolerances */

typedef struct {
  family kind;
  uint64_t seed;
  int count, failed;
} tally;

static family_case current;

static void slow_of_case(const model *self, double t, const double *u, double *out) {
  (void)self;
  case_slow(&current, t, u, out);
}

static long setting(const char *name, long otherwise) {
  const char *const text = getenv(name);
  return text ? strtol(text, NULL, 10) : otherwise;
}

/* By the first digit in its name, and no more than its inner tableau allows. */
static int order_of(const integrator *which) {
  const char *const digit = strpbrk(which->method, "123456");
  const int order = digit ? *digit - '0' : 3;
  return strcmp(which->stage_inner, "ralston2") == 0 ? 2 : order;
}

static void solve_case(run *r, tally *so_far) {
  const int adapts = matches(r->integrator.name, ADAPTIVE_METHOD);
  const uint64_t seed = so_far->seed++;
  current = draw_case(so_far->kind, seed, order_of(&r->integrator));
  memcpy(r->model.L, current.L, sizeof current.L);
  r->options.rtol = current.tolerance;
  r->options.atol = current.tolerance * current.size_scale;
  /* With N = 0 a fixed step has only the fast error, which the automatic m must hold. */
  const int is_fixed = so_far->kind == LINEAR && (!adapts || seed % 2);
  r->options.step = is_fixed ? current.end / (double)(1 + seed % 7) : 0;
  state first = {0};
  case_solution(&current, 0, first.u);
  start_from(r, first);

  const double times[] = {0.01 * current.end, 0.5 * current.end, current.end};
  double rows[COUNT(times)][SMALL];
  const int status = r->call->sample(r->solver, &r->now.t, r->now.u, times, COUNT(times), rows[0]);
  ++so_far->count;
  so_far->failed += status != MERK_OK;
  for (size_t k = 0; k < COUNT(times) && status == MERK_OK; ++k) {
    const double error = case_error(&current, times[k], rows[k]);
    check(r, error <= MOST_ERROR, __FILE__, __LINE__,
          "seed %llu errs by %.3g tolerances in row %zu", (unsigned long long)seed, error, k);
  }
}

static void solve_cases(run *r) {
  for (long k = setting("FAMILY_CASES", CASES); k > 0; --k)
    solve_case(r, r->context);
}

static void expect_right_or_refused(family kind) {
  const model of_case = {.name = family_name(kind), .dimension = SMALL, .slow = slow_of_case};
  tally so_far = {.kind = kind, .seed = (uint64_t)setting("FAMILY_SEED", 0)};
  for_each_integrator(kind == LINEAR ? EVERY_METHOD : ADAPTIVE_METHOD, &of_case, solve_cases,
                      &so_far);
  cr_expect_geq(so_far.count * FAMILY_COUNT, 2000);
  cr_expect_leq(50 * so_far.failed, so_far.count, "%d of %d ended with an error", so_far.failed,
                so_far.count);
}

Test(families, jumps) {
  expect_right_or_refused(JUMP);
}

Test(families, kinks) {
  expect_right_or_refused(KINK);
}

Test(families, steep_switches) {
  expect_right_or_refused(SWITCH);
}

Test(families, periodic_forcings_from_rest) {
  expect_right_or_refused(PERIODIC);
}

Test(families, thresholds) {
  expect_right_or_refused(THRESHOLD);
}

Test(families, smooth_walls) {
  expect_right_or_refused(WALL);
}

Test(families, springs) {
  expect_right_or_refused(SPRING);
}

Test(families, an_N_that_turns_with_L) {
  expect_right_or_refused(TURNING);
}

Test(families, random_L) {
  expect_right_or_refused(LINEAR);
}
