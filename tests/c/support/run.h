/* One test body over many integrators. The body gets a run: an integrator, a model for it to
 * solve, its options and its state. */
#ifndef RUN_INCLUDED
#define RUN_INCLUDED

#include "library.h"
#include "models.h"

#include <criterion/criterion.h>
#include <float.h>
#include <math.h>

/* Sets of integrators that take any model of three components. The first three are all MERK4. */
#define CALLBACK_OPERATOR "callback.merk4.rk4.* generic.merk4.rk4.*"
#define SUBCYCLED CALLBACK_OPERATOR " matrix.merk4.rk4.*"
#define EVERY_KERNEL SUBCYCLED " matrix.merk4.exact.* callback.merk4.exact.*"
#define HIGH_ORDER EVERY_KERNEL " matrix.merk[56].* generic.merk[56].*"
#define EVERY_METHOD "matrix.* callback.* generic.*"
#define ADAPTIVE_METHOD "matrix.[ek]* matrix.merk* callback.* generic.[eks]* generic.merk*"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

typedef enum { SLOW, FAST, EVENTS, CALLBACK_KINDS } callback_kind;

/* Calls `first` to `last` of one callback, counted from 1, return `status`. They also write a NaN,
 * so with a status of 0 that is the fault. */
typedef struct {
  callback_kind callback;
  long long first, last;
  int status;
} fault;

typedef struct {
  integrator integrator;
  const interface *call;
  model model;
  merk_options options; /* `user` is the run */
  void (*events)(double t, const double *u, double *values);
  fault fault;
  void *context; /* for the test's own callbacks */

  merk_solver *solver;
  state now;
  long long calls[CALLBACK_KINDS];
} run;

/* Calls the body for each integrator that matches, of which there must be one. */
void for_each_integrator(const char *patterns, const model *solved, void (*body)(run *),
                         void *context);

#define TestEach(suite, name, patterns, solved)                                                    \
  static void suite##_##name##_body(run *r);                                                       \
  Test(suite, name) {                                                                              \
    for_each_integrator(patterns, &(solved), suite##_##name##_body, NULL);                         \
  }                                                                                                \
  static void suite##_##name##_body(run *r)

/* The run's options, completed with its model and callbacks. */
const merk_options *options_of(run *r);

/* Makes a new solver, and starts from the given state, or from the model's solution at 0. */
void start_from(run *r, state first);
void start(run *r);

int integrate(run *r, double t_end);
merk_stats stats_of(const run *r);

/* Of the state from the model's solution. */
double error_of(const run *r);

/* Whether the run's t and u are exactly these. */
int is_at(const run *r, const state *expected);

/* Each of these names the integrator and the model if it fails. */
#define expect(r, condition) check((r), (condition) != 0, __FILE__, __LINE__, "%s", #condition)
#define expect_status(r, call, status) check_status((r), (call), (status), __FILE__, __LINE__)
#define expect_between(r, value, least, most)                                                      \
  check_range((r), (double)(value), (double)(least), (double)(most), #value, __FILE__, __LINE__)
#define expect_equal(r, value, expected) expect_between(r, value, expected, expected)
#define expect_near(r, value, expected, tolerance)                                                 \
  expect_between(r, value, (expected) - (tolerance), (expected) + (tolerance))
#define expect_at_most(r, value, most) expect_between(r, value, -HUGE_VAL, most)

void check(const run *r, int holds, const char *file, int line, const char *format, ...);
void check_status(const run *r, int status, int expected, const char *file, int line);
void check_range(const run *r, double value, double least, double most, const char *what,
                 const char *file, int line);

#endif
