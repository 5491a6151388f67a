/* Events, against closed forms. */
#include "support/run.h"

#define PI 3.14159265358979323846

static void watch(run *r, void (*events)(double, const double *, double *), size_t count) {
  r->events = events;
  r->options.event_count = count;
  r->options.rtol = r->options.atol = 1e-9;
}

static void expect_event(run *r, double t_end, double time, double tolerance, size_t index,
                         int direction) {
  expect_status(r, integrate(r, t_end), MERK_EVENT);
  expect_near(r, r->now.t, time, tolerance);
  for (size_t i = 0; i < r->options.event_count; ++i)
    expect_equal(r, r->call->event_direction(r->solver, i), i == index ? direction : 0);
}

static void first_component(double t, const double *u, double *values) {
  (void)t;
  values[0] = u[0];
}

static void first_two_components(double t, const double *u, double *values) {
  (void)t;
  values[0] = u[0], values[1] = u[1];
}

/* The first component of FORCED is cos t. */
TestEach(events, match_the_closed_form, EVERY_KERNEL " [mg]*.merk6.*", FORCED) {
  watch(r, first_component, 1);
  start(r);
  for (int k = 0; k < 3; ++k) {
    expect_event(r, 10, (k + 0.5) * PI, 2e-8, 0, k % 2 ? 1 : -1);
    expect_near(r, r->now.u[0], 0, 1e-14);
    expect_at_most(r, error_of(r), 2e-8);
  }
  expect_status(r, integrate(r, 10), MERK_OK);
  expect_equal(r, r->call->event_direction(r->solver, 0), 0);
}

TestEach(events, are_found_by_every_method, EVERY_METHOD, FORCED) {
  watch(r, first_component, 1);
  r->options.step = 0.01;
  start(r);
  expect_event(r, 2, PI / 2, 1e-3, 0, -1);
  expect_status(r, integrate(r, 2), MERK_OK);
}

TestEach(events, are_found_backwards_and_on_a_late_clock, EVERY_KERNEL, FORCED) {
  const double late = 2e6 * PI;
  watch(r, first_component, 1);
  start(r);
  expect_event(r, -2, -PI / 2, 2e-7, 0, -1);
  expect_status(r, integrate(r, -2), MERK_OK);

  r->options.rtol = r->options.atol = 1e-7;
  start_from(r, solution_at(&r->model, late));
  expect_event(r, late + 2, late + PI / 2, 2e-6, 0, -1);
  expect_status(r, integrate(r, late + 2), MERK_OK);
}

/* One step would span four periods of cos 50t and sin 50t. The second starts at its root. */
TestEach(events, inside_one_step_come_in_order, EVERY_KERNEL " one_directional.merk4.*",
         ONE_DIRECTIONAL) {
  watch(r, first_two_components, 2);
  r->options.step = 0.5;
  r->options.substeps = 1000;
  start(r);
  for (int k = 1; k <= 15; ++k)
    expect_event(r, 0.5, k * PI / 100, 1e-8, k % 2 == 0, (k - 1) % 4 < 2 ? -1 : 1);
  expect_status(r, integrate(r, 0.5), MERK_OK);
}

static void near_the_crest(double t, const double *u, double *values) {
  (void)t;
  values[0] = u[1] - 0.999;
}

/* sin 50t stays above 0.999 for only 0.09 radians. */
TestEach(events, that_barely_cross_are_not_missed, EVERY_KERNEL, ONE_DIRECTIONAL) {
  watch(r, near_the_crest, 1);
  r->options.step = 1;
  start(r);
  for (int k = 0; k < 8; ++k) {
    expect_event(r, 1, (2 * PI * k + asin(0.999)) / 50, 1e-5, 0, 1);
    expect_event(r, 1, (2 * PI * k + PI - asin(0.999)) / 50, 1e-5, 0, -1);
  }
  expect_status(r, integrate(r, 1), MERK_OK);
}

TestEach(events, fire_only_in_the_direction_asked_for, EVERY_KERNEL, ONE_DIRECTIONAL) {
  static const int directions[] = {1, -1};
  watch(r, first_two_components, 2);
  r->options.event_directions = directions;
  start(r);
  for (int k = 0; k < 3; ++k) {
    expect_event(r, 1, (2 * k + 1) * PI / 50, 1e-9, 1, -1);
    expect_event(r, 1, (2 * k + 1.5) * PI / 50, 1e-9, 0, 1);
  }
}

static void alarm_clocks(double t, const double *u, double *values) {
  (void)u;
  values[0] = t - 0.5;
  values[1] = 0.5 - t;
  values[2] = t < 0.7 ? -1 : 1;
}

TestEach(events, may_coincide_or_jump_or_fall_on_a_step, EVERY_KERNEL, FORCED) {
  watch(r, alarm_clocks, 3);
  r->options.step = 0.25;
  start(r);
  expect_status(r, integrate(r, 1), MERK_EVENT);
  expect_near(r, r->now.t, 0.5, 1e-15);
  expect_equal(r, r->call->event_direction(r->solver, 0), 1);
  expect_equal(r, r->call->event_direction(r->solver, 1), -1);
  expect_event(r, 1, 0.7, 1e-15, 2, 1);
  expect_status(r, integrate(r, 1), MERK_OK);
}

TestEach(events, end_a_sample_after_the_rows_before_them, EVERY_KERNEL, FORCED) {
  const double times[] = {1, 1.57, 1.571, 2};
  double rows[COUNT(times)][SMALL] = {{0}};
  watch(r, first_component, 1);
  start(r);
  expect_status(
      r, r->call->sample(r->solver, &r->now.t, r->now.u, times, COUNT(times), (double *)rows),
      MERK_EVENT);
  for (size_t k = 0; k < COUNT(times); ++k)
    expect_near(r, rows[k][0], times[k] < PI / 2 ? cos(times[k]) : 0, 2e-8);
}

TestEach(events, that_never_fire_change_no_step, EVERY_KERNEL, BRUSSELATOR) {
  watch(r, NULL, 0);
  start(r);
  expect_status(r, integrate(r, 2), MERK_OK);
  const state end = r->now;
  watch(r, first_component, 1);
  start(r);
  expect_status(r, integrate(r, 2), MERK_OK);
  expect(r, is_at(r, &end));
}

static void gravity(const model *self, double t, const double *u, double *out) {
  (void)self, (void)t, (void)u;
  out[1] = -2;
}

static void free_fall(double t, double *u) {
  u[0] = 1 - t * t, u[1] = -2 * t, u[2] = 0;
}

static const model BALL = {
    .name = "ball", .dimension = SMALL, .L = {[0][1] = 1}, .slow = gravity, .solution = free_fall};

/* The ball lands at t = 1 with speed 2. A flight that starts with speed v lasts for a time v. */
TestEach(events, let_the_caller_bounce_a_ball, EVERY_KERNEL, BALL) {
  const double steps[] = {0, 0.3}, restitution = 0.7;
  watch(r, first_component, 1);
  for (size_t k = 0; k < COUNT(steps); ++k) {
    r->options.step = steps[k];
    start(r);
    double landing = 1, speed = 2;
    for (int bounce = 0; bounce < 20; ++bounce) {
      expect_event(r, 10, landing, 1e-10, 0, -1);
      r->now.u[1] *= -restitution;
      speed *= restitution;
      landing += speed;
    }
  }
}

/* The ball is put on the ground, where the function is exactly zero. */
TestEach(events, do_not_fire_again_from_a_state_set_on_the_root, EVERY_KERNEL, BALL) {
  watch(r, first_component, 1);
  start(r);
  expect_event(r, 10, 1, 1e-12, 0, -1);
  r->now.u[0] = 0;
  r->now.u[1] = 0.01;
  expect_event(r, 10, 1.01, 1e-12, 0, -1);
}

static void noisy_level(double t, const double *u, double *values) {
  (void)t;
  values[0] = u[2] - 999.9;
}

/* Here a change of one ulp in the function takes hundreds of ulps of t. */
TestEach(events, fire_once_where_round_off_blurs_the_root, EVERY_KERNEL, BIDIRECTIONAL) {
  watch(r, noisy_level, 1);
  for (int k = 1; k <= 20; ++k) {
    r->options.step = 0.001 * k;
    start(r);
    expect_event(r, 0.1, 1e-4, 1e-6, 0, -1);
    expect_status(r, integrate(r, 0.1), MERK_OK);
  }
}

TestEach(events, are_met_again_on_the_way_back, EVERY_KERNEL, ONE_DIRECTIONAL) {
  watch(r, first_component, 1);
  start(r);
  expect_event(r, 1, PI / 100, 1e-9, 0, -1);
  expect_event(r, 1, 3 * PI / 100, 1e-9, 0, 1);
  expect_event(r, 0, PI / 100, 1e-9, 0, 1);
  expect_status(r, integrate(r, 0), MERK_OK);
}
