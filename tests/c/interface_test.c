/* Creating solvers, and the options and arguments that they refuse. */
#include "support/run.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Checks that the run's options are refused by a sentence that holds `word`, and restores them. */
static void expect_refusal(run *r, const char *word, const merk_options *good) {
  const char *const sentence = r->call->check_options(options_of(r));
  check(r, sentence && strstr(sentence, word), __FILE__, __LINE__, "no refusal names %s", word);
  merk_solver *solver = (merk_solver *)r;
  expect_status(r, r->call->create(&solver, &r->options), MERK_ERROR_OPTION);
  expect(r, solver == NULL);
  expect_equal(r, r->call->memory_size(&r->options), 0);
  r->options = *good;
}

#define EXPECT_REFUSED(option, value)                                                              \
  (r->options.option = (value), expect_refusal(r, #option, &good))

static void first_component(double t, const double *u, double *values) {
  (void)t;
  values[0] = u[0];
}

TestEach(options, are_refused_by_name, EVERY_KERNEL, FORCED) {
  const merk_options good = *options_of(r);
  expect(r, r->call->check_options(&good) == NULL);
  const double bad_lengths[] = {-1, HUGE_VAL, (double)NAN};
  for (size_t k = 0; k < COUNT(bad_lengths); ++k) {
    const double atol[SMALL] = {1, 1, bad_lengths[k]};
    EXPECT_REFUSED(step, bad_lengths[k]);
    EXPECT_REFUSED(rtol, bad_lengths[k]);
    EXPECT_REFUSED(atol, bad_lengths[k]);
    EXPECT_REFUSED(atol_vector, atol);
    EXPECT_REFUSED(first_step, bad_lengths[k]);
    EXPECT_REFUSED(min_step, bad_lengths[k]);
    EXPECT_REFUSED(max_step, bad_lengths[k]);
  }
  EXPECT_REFUSED(substeps, -1);
  EXPECT_REFUSED(max_steps, -1);
  EXPECT_REFUSED(slow, NULL);
  EXPECT_REFUSED(event_count, 1);
  r->options.rtol = 0;
  EXPECT_REFUSED(atol, 0);
  r->options.max_step = 1;
  EXPECT_REFUSED(min_step, 2);
  r->events = first_component;
  r->options.event_count = 1;
  EXPECT_REFUSED(event_directions, (const int[]){2});
}

TestEach(options, must_give_a_callback_operator, CALLBACK_OPERATOR, FORCED) {
  const merk_options good = r->options;
  EXPECT_REFUSED(fast, NULL);
  EXPECT_REFUSED(spectral_radius, -1);
  r->model.dimension = 0;
  expect_refusal(r, "dimension", &good);
}

TestEach(options, must_name_a_known_scheme, "generic.merk4.rk4.*", FORCED) {
  const merk_options good = r->options;
  EXPECT_REFUSED(method, "merk44");
  EXPECT_REFUSED(stage_inner, "rk");
  EXPECT_REFUSED(final_inner, "");
}

TestEach(options, cannot_change_substeps_that_are_fixed, "straight_line.*", BIDIRECTIONAL) {
  const merk_options good = r->options;
  EXPECT_REFUSED(substeps, 11);
}

TestEach(arguments, that_are_bad_change_nothing, EVERY_KERNEL, FORCED) {
  start(r);
  const state before = r->now;
  double *const t = &r->now.t, *const u = r->now.u, rows[2 * SMALL];
  const double times[] = {1, 2}, falling[] = {2, 1}, unknown[] = {(double)NAN, 1};
  const int statuses[] = {
      r->call->create(NULL, &r->options),
      r->call->integrate(NULL, t, 1, u),
      r->call->integrate(r->solver, NULL, 1, u),
      r->call->integrate(r->solver, t, 1, NULL),
      integrate(r, HUGE_VAL),
      integrate(r, (double)NAN),
      r->call->step(NULL, 0, 1, u),
      r->call->step(r->solver, 0, 1, NULL),
      r->call->step(r->solver, (double)NAN, 1, u),
      r->call->step(r->solver, 0, HUGE_VAL, u),
      r->call->sample(r->solver, t, u, NULL, 2, rows),
      r->call->sample(r->solver, t, u, times, 2, NULL),
      r->call->sample(r->solver, t, u, falling, 2, rows),
      r->call->sample(r->solver, t, u, unknown, 2, rows),
      r->call->observe(r->solver, t, u, times, 2, NULL),
      r->call->apply_slow(r->solver, 0, u, u),
      r->call->apply_fast(r->solver, u, u),
  };
  for (size_t k = 0; k < COUNT(statuses); ++k)
    check(r, statuses[k] == MERK_ERROR_ARGUMENT, __FILE__, __LINE__, "call %zu is not refused", k);
  expect(r, is_at(r, &before));
  expect_equal(r, stats_of(r).slow_evals, 0);
}

/* Uses all the memory that a solver has: an adaptive run with atol_vector, events and output. */
static state sample_to_event(run *r, merk_solver *solver) {
  state now = solution_at(&r->model, 0);
  const double times[] = {0.3, 2};
  double rows[2 * SMALL];
  expect_status(r, r->call->sample(solver, &now.t, now.u, times, 2, rows), MERK_EVENT);
  return now;
}

TestEach(create_in, works_in_unaligned_garbage, EVERY_KERNEL, FORCED) {
  const double atol[SMALL] = {1e-6, 1e-7, 1e-8};
  r->options.atol_vector = atol;
  r->options.event_count = 1;
  r->events = first_component;
  start(r);
  r->now = sample_to_event(r, r->solver);

  const size_t bytes = r->call->memory_size(&r->options), offsets[] = {0, 1, 7, 49};
  const int garbage[] = {0xff, 0x7f, 0xa5, 0x01};
  for (size_t k = 0; k < COUNT(offsets); ++k) {
    char *const block = malloc(offsets[k] + bytes);
    memset(block, garbage[k], offsets[k] + bytes);
    merk_solver *solver = NULL;
    expect_status(r, r->call->create_in(&solver, &r->options, block + offsets[k], bytes), MERK_OK);
    const state end = sample_to_event(r, solver);
    expect(r, is_at(r, &end));
    r->call->destroy(solver);
    free(block);
  }
}

TestEach(create_in, refuses_too_little_memory, EVERY_KERNEL, FORCED) {
  const size_t bytes = r->call->memory_size(options_of(r));
  void *const block = malloc(bytes);
  merk_solver *solver = block;
  expect_status(r, r->call->create_in(&solver, &r->options, block, bytes - 1), MERK_ERROR_MEMORY);
  expect(r, solver == NULL);
  expect_status(r, r->call->create_in(&solver, &r->options, NULL, bytes), MERK_ERROR_MEMORY);
  free(block);
}

TestEach(create, refuses_a_dimension_whose_memory_overflows, CALLBACK_OPERATOR, FORCED) {
  r->model.dimension = SIZE_MAX / 8 + 2;
  expect_status(r, r->call->create(&r->solver, options_of(r)), MERK_ERROR_MEMORY);
}

static void expect_the_models_halves(run *r) {
  double out[MAX_DIMENSION], expected[MAX_DIMENSION] = {0};
  start(r);
  for (size_t i = 0; i < r->model.dimension; ++i)
    out[i] = (double)NAN;
  r->model.slow(&r->model, 0.5, r->now.u, expected);
  expect_status(r, r->call->apply_slow(r->solver, 0.5, r->now.u, out), MERK_OK);
  expect_at_most(r, difference(&r->model, out, expected), 1e-13);
  apply_operator(&r->model, r->now.u, expected);
  expect_status(r, r->call->apply_fast(r->solver, r->now.u, out), MERK_OK);
  expect_at_most(r, difference(&r->model, out, expected), 1e-12);
}

Test(right_hand_side, is_that_of_the_problem) {
  for_each_integrator(EVERY_KERNEL " bidirectional.*", &BIDIRECTIONAL, expect_the_models_halves,
                      NULL);
  for_each_integrator("reaction_diffusion.*", &REACTION_DIFFUSION, expect_the_models_halves, NULL);
}

Test(strerror, tells_every_status_apart) {
  const int unknown = MERK_ERROR_TOO_STIFF - 1;
  for (int status = unknown; status <= MERK_STOPPED; ++status)
    for (int other = unknown; other < status; ++other)
      cr_expect_str_neq(merk_strerror(status), merk_strerror(other));
}
