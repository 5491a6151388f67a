/* What goes wrong in a run: callbacks that fail, and solutions that cannot be followed. */
#include "support/run.h"

#include <limits.h>

enum { NOT_A_NUMBER = 0, REFUSAL = 1, FAILURE = -1, STEPS = 2 };

static void never_zero(double t, const double *u, double *values) {
  (void)t;
  values[0] = u[0] + u[1] + u[2] + 10;
}

static void start_with_fault(run *r, fault injected) {
  r->fault = (fault){0};
  start(r);
  r->fault = injected;
}

/* Sets up a run of STEPS steps, and gives the state before each and after the last. */
static void record_steps(run *r, double H, state *states) {
  r->events = never_zero;
  r->options.event_count = 1;
  r->options.step = H;
  for (int k = 0; k <= STEPS; ++k) {
    r->options.max_steps = k;
    start_with_fault(r, (fault){0});
    if (k > 0)
      expect_status(r, integrate(r, 1), MERK_ERROR_TOO_MANY_STEPS);
    states[k] = r->now;
  }
}

static void expect_usable(run *r) {
  int status = MERK_ERROR_TOO_MANY_STEPS;
  for (int k = 0; k < 100 && status == MERK_ERROR_TOO_MANY_STEPS; ++k)
    status = integrate(r, 0.25);
  expect_status(r, status, MERK_OK);
  expect_at_most(r, error_of(r), 2e-5);
}

/* Spoils each call of each callback in turn, within the first steps of a run. */
static void inject_everywhere(run *r, double H, int returned,
                              void (*judge)(run *, int, const state *)) {
  state states[STEPS + 1];
  record_steps(r, H, states);
  const run clean = *r;
  for (callback_kind callback = SLOW; callback < CALLBACK_KINDS; ++callback)
    for (long long call = 1; call <= clean.calls[callback]; ++call) {
      start_with_fault(r, (fault){callback, call, call, returned});
      judge(r, integrate(r, 1), states);
      expect(r, r->calls[callback] >= call);
      expect_usable(r);
    }
}

static void expect_last_good_step(run *r, int status, const state *states) {
  const int returned = r->fault.status;
  const int expected = returned == FAILURE   ? MERK_ERROR_CALLBACK
                       : returned == REFUSAL ? MERK_ERROR_STEP_REFUSED
                                             : MERK_ERROR_NOT_FINITE;
  check(r, status == expected && is_at(r, &states[stats_of(r).steps]), __FILE__, __LINE__,
        "a fault in call %lld of callback %d gives \"%s\" at t = %g", r->fault.first,
        r->fault.callback, merk_strerror(status), r->now.t);
}

/* No shorter step can cure the events at the very start. */
static void expect_retry(run *r, int status, const state *states) {
  if (r->fault.callback == EVENTS && r->fault.first == 1)
    expect_last_good_step(r, status, states);
  else
    check(r, status == MERK_ERROR_TOO_MANY_STEPS, __FILE__, __LINE__,
          "a fault in call %lld of callback %d gives \"%s\"", r->fault.first, r->fault.callback,
          merk_strerror(status));
}

TestEach(faults, end_a_fixed_run_at_the_last_good_step, EVERY_KERNEL, FORCED) {
  r->options.substeps = 2;
  inject_everywhere(r, 0.0625, FAILURE, expect_last_good_step);
  inject_everywhere(r, 0.0625, REFUSAL, expect_last_good_step);
  inject_everywhere(r, 0.0625, NOT_A_NUMBER, expect_last_good_step);
}

TestEach(faults, end_an_adaptive_run_at_the_last_good_step, EVERY_KERNEL, FORCED) {
  inject_everywhere(r, 0, FAILURE, expect_last_good_step);
}

TestEach(faults, that_a_shorter_step_may_cure_are_retried, EVERY_KERNEL, FORCED) {
  inject_everywhere(r, 0, REFUSAL, expect_retry);
  inject_everywhere(r, 0, NOT_A_NUMBER, expect_retry);
}

/* With no events and no output, a step works in the caller's own u. */
TestEach(faults, never_reach_u_in_a_single_step, EVERY_METHOD, FORCED) {
  r->options.substeps = 2;
  start(r);
  const state before = r->now;
  state after = before;
  expect_status(r, r->call->step(r->solver, 0, 0.1, after.u), MERK_OK);
  const run clean = *r;

  for (callback_kind callback = SLOW; callback <= FAST; ++callback)
    for (long long call = 1; call <= clean.calls[callback]; ++call) {
      start_with_fault(r, (fault){callback, call, call, FAILURE});
      expect_status(r, r->call->step(r->solver, 0, 0.1, r->now.u), MERK_ERROR_CALLBACK);
      expect(r, is_at(r, &before));
      expect_equal(r, r->calls[callback], call);
      expect_status(r, r->call->step(r->solver, 0, 0.1, r->now.u), MERK_OK);
      expect(r, is_at(r, &after));
    }
}

TestEach(faults, that_last_end_an_adaptive_run_quickly, EVERY_KERNEL, FORCED) {
  const int returned[] = {REFUSAL, NOT_A_NUMBER};
  const int expected[] = {MERK_ERROR_STEP_REFUSED, MERK_ERROR_NOT_FINITE};
  const long long first_calls[] = {1, 30};
  for (size_t k = 0; k < 4; ++k) {
    start_with_fault(r, (fault){SLOW, first_calls[k / 2], LLONG_MAX, returned[k % 2]});
    expect_status(r, integrate(r, 2), expected[k % 2]);
    expect_at_most(r, r->calls[SLOW], 500);
    expect_at_most(r, error_of(r), 20 * r->options.rtol);
  }
}

TestEach(faults, in_the_first_state_are_refused, EVERY_KERNEL, FORCED) {
  for (int fixed = 0; fixed <= 1; ++fixed) {
    r->options.step = 0.1 * fixed;
    start_from(r, (state){0, {1, 2, HUGE_VAL}});
    expect_status(r, integrate(r, 1), MERK_ERROR_NOT_FINITE);
    expect_status(r, r->call->step(r->solver, 0, 0.1, r->now.u), MERK_ERROR_NOT_FINITE);
    expect(r, r->now.t == 0 && r->now.u[0] == 1 && r->now.u[1] == 2);
  }
}

TestEach(faults, of_too_few_substeps_leave_a_finite_state, SUBCYCLED " brusselator.*",
         BRUSSELATOR) {
  r->options.step = 0.1;
  r->options.substeps = 1;
  start(r);
  expect_status(r, integrate(r, 100), MERK_ERROR_NOT_FINITE);
  expect(r, isfinite(r->now.u[0]) && isfinite(r->now.u[1]) && isfinite(r->now.u[2]));
  expect_equal(r, r->now.t, 0.1 * (double)stats_of(r).steps);
}

static void square(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t;
  out[0] = u[0] * u[0];
}

static void pole(double t, double *u) {
  u[0] = 1 / (1 - t), u[1] = exp(-5 * t), u[2] = 0;
}

static const model POLE = {
    .name = "pole", .dimension = SMALL, .L = {[1][1] = -5}, .slow = square, .solution = pole};

TestEach(limits, blow_up_ends_quickly_at_the_pole, EVERY_KERNEL, POLE) {
  start(r);
  expect_status(r, integrate(r, 2), MERK_ERROR_BLOW_UP);
  expect_near(r, r->now.t, 1, 1e-4);
  expect_between(r, r->now.u[0], 1e6, DBL_MAX);
  expect_at_most(r, stats_of(r).steps + stats_of(r).rejected_steps, 2000);
}

TestEach(limits, min_step_ends_the_run_on_the_solution, EVERY_KERNEL, POLE) {
  r->options.min_step = 1e-3;
  start(r);
  expect_status(r, integrate(r, 2), MERK_ERROR_STEP_TOO_SMALL);
  expect_between(r, r->now.t, 0.9, 0.999);
  expect_at_most(r, error_of(r), 1e-3);
}

TestEach(limits, a_tolerance_below_round_off_ends_quickly, EVERY_KERNEL, FORCED) {
  r->options.rtol = r->options.atol = 1e-25;
  start_from(r, solution_at(&r->model, 1));
  expect_status(r, integrate(r, 2), MERK_ERROR_STEP_TOO_SMALL);
  expect_at_most(r, r->calls[SLOW], 500);
  expect_at_most(r, error_of(r), 1e-12);
}

TestEach(limits, max_steps_interrupts_the_run_without_changing_it, EVERY_KERNEL, BRUSSELATOR) {
  start(r);
  expect_status(r, integrate(r, 2), MERK_OK);
  const state end = r->now;
  const long long steps = stats_of(r).steps;

  r->options.max_steps = 5;
  start(r);
  for (long long taken = 5; taken < steps; taken += 5) {
    expect_status(r, integrate(r, 2), MERK_ERROR_TOO_MANY_STEPS);
    expect_equal(r, stats_of(r).steps, taken);
  }
  expect_status(r, integrate(r, 2), MERK_OK);
  expect(r, is_at(r, &end));
}

/* After the caller changes t, u or the direction, a solver must act just as a new one does. */
TestEach(history, is_dropped_when_the_caller_changes_the_run, EVERY_KERNEL, FORCED) {
  const struct {
    double dt, du, t_end;
  } changes[] = {{0.5, 0, 3}, {-1, 0, 3}, {0, 0.25, 3}, {0, 1e-15, 3}, {0, 0, 0.5}};
  for (size_t k = 0; k < 2 * COUNT(changes); ++k) {
    r->options.step = k % 2 ? 0.03 : 0;
    start(r);
    expect_status(r, integrate(r, 1), MERK_OK);
    r->now.t += changes[k / 2].dt;
    r->now.u[2] += changes[k / 2].du;
    const state changed = r->now;
    expect_status(r, integrate(r, changes[k / 2].t_end), MERK_OK);
    const state end = r->now;

    start_from(r, changed);
    expect_status(r, integrate(r, end.t), MERK_OK);
    expect(r, is_at(r, &end));
  }
}

TestEach(limits, growth_ends_at_the_largest_numbers, EVERY_KERNEL, POLE) {
  r->model.L[1][1] = 50;
  start_from(r, (state){0, {0, 1, 0}});
  const int status = integrate(r, 100);
  expect(r, status == MERK_ERROR_BLOW_UP || status == MERK_ERROR_NOT_FINITE);
  expect_near(r, log(r->now.u[1]), 50 * r->now.t, 1e-3);
  expect_at_most(r, stats_of(r).steps + stats_of(r).rejected_steps, 2000);
}

/* A node at the end of a step lies at t + H, which may round to just past the end time. */
static int refuse_past_one(double t, const double *u, double *out, void *user) {
  const run *const r = user;
  r->model.slow(&r->model, t, u, out);
  return t > 1 + 4 * DBL_EPSILON;
}

TestEach(limits, N_is_not_called_past_the_end, HIGH_ORDER, FORCED) {
  r->options.slow = refuse_past_one;
  for (int k = 0; k < 40; ++k) {
    r->options.step = k % 2 ? 0.1 : 0;
    start_from(r, solution_at(&r->model, 1 - 0.05 * k - 0.05));
    expect_status(r, integrate(r, 1), MERK_OK);
  }
}

TestEach(limits, a_wall_in_time_ends_the_run_close_to_it, EVERY_KERNEL, FORCED) {
  r->options.slow = refuse_past_one;
  start(r);
  expect_status(r, integrate(r, 2), MERK_ERROR_STEP_REFUSED);
  expect_near(r, r->now.t, 1, 0.02);
  expect_at_most(r, stats_of(r).slow_evals, 2000);
  expect_at_most(r, error_of(r), 20 * r->options.rtol);
}
