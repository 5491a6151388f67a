#include "run.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Counts a call, and spoils it if the run's fault says so. */
static int finish_call(run *r, callback_kind callback, double *out) {
  const long long call = ++r->calls[callback];
  if (callback != r->fault.callback || call < r->fault.first || call > r->fault.last)
    return 0;
  out[0] = (double)NAN;
  return r->fault.status;
}

static int call_slow(double t, const double *u, double *out, void *user) {
  run *const r = user;
  r->model.slow(&r->model, t, u, out);
  return finish_call(r, SLOW, out);
}

static int call_fast(const double *u, double *out, void *user) {
  run *const r = user;
  apply_operator(&r->model, u, out);
  return finish_call(r, FAST, out);
}

static int call_events(double t, const double *u, double *values, void *user) {
  run *const r = user;
  r->events(t, u, values);
  return finish_call(r, EVENTS, values);
}

static const char *tableau_option(const char *name) {
  return strcmp(name, "default") == 0 ? NULL : name;
}

void for_each_integrator(const char *patterns, const model *solved, void (*body)(run *),
                         void *context) {
  integrator next;
  int count = 0;
  for (size_t position = 0; next_integrator(patterns, &position, &next); ++count) {
    run r = {.integrator = next, .call = next.functions, .model = *solved, .context = context};
    r.options = merk_default_options();
    r.options.method = next.method;
    r.options.stage_inner = tableau_option(next.stage_inner);
    r.options.final_inner = tableau_option(next.final_inner);
    r.options.slow = call_slow;
    r.options.fast = call_fast;
    body(&r);
    r.call->destroy(r.solver);
  }
  cr_assert_gt(count, 0, "tests.mk builds no integrator that matches %s", patterns);
}

const merk_options *options_of(run *r) {
  r->options.user = r;
  r->options.dimension = r->model.dimension;
  r->options.events = r->events ? call_events : NULL;
  return &r->options;
}

void start_from(run *r, state first) {
  r->call->destroy(r->solver);
  const int status = r->call->create(&r->solver, options_of(r));
  cr_assert_eq(status, MERK_OK, "%s: %s", r->integrator.name, merk_strerror(status));
  r->now = first;
  memset(r->calls, 0, sizeof r->calls);
}

void start(run *r) {
  start_from(r, solution_at(&r->model, 0));
}

int integrate(run *r, double t_end) {
  return r->call->integrate(r->solver, &r->now.t, t_end, r->now.u);
}

merk_stats stats_of(const run *r) {
  return r->call->get_stats(r->solver);
}

double error_of(const run *r) {
  const state expected = solution_at(&r->model, r->now.t);
  return difference(&r->model, r->now.u, expected.u);
}

int is_at(const run *r, const state *expected) {
  return r->now.t == expected->t && difference(&r->model, r->now.u, expected->u) == 0;
}

void check(const run *r, int holds, const char *file, int line, const char *format, ...) {
  if (holds)
    return;
  char message[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  cr_expect_fail("%s:%d: %s on %s (step %g, substeps %d, rtol %g): %s", file, line,
                 r->integrator.name, r->model.name, r->options.step, r->options.substeps,
                 r->options.rtol, message);
}

void check_status(const run *r, int status, int expected, const char *file, int line) {
  check(r, status == expected, file, line, "got \"%s\" at t = %.17g, not \"%s\"",
        merk_strerror(status), r->now.t, merk_strerror(expected));
}

void check_range(const run *r, double value, double least, double most, const char *what,
                 const char *file, int line) {
  check(r, value >= least && value <= most, file, line, "%s is %.17g, outside [%.17g, %.17g]", what,
        value, least, most);
}
