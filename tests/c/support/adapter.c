/* Gives one generated integrator the generic interface. It is compiled once for each. */
#include "interface.h"
#include "tested.h"
#include "traits.h"

#if TAKES_ENTRIES
static double entry_of(const merk_options *options, int row, int column) {
  double unit[TESTED_DIMENSION] = {0}, image[TESTED_DIMENSION] = {0};
  unit[column] = 1;
  options->fast(unit, image, options->user);
  return image[row];
}
#endif

static tested_options translate(const merk_options *given) {
  tested_options options = tested_default_options();
  options.step = given->step;
  options.substeps = given->substeps;
  options.rtol = given->rtol;
  options.atol = given->atol;
  options.atol_vector = given->atol_vector;
  options.first_step = given->first_step;
  options.min_step = given->min_step;
  options.max_step = given->max_step;
  options.max_steps = given->max_steps;
  options.stops = given->stops;
  options.stop_count = given->stop_count;
  options.fast_tolerance = given->fast_tolerance;
  options.max_event_checks = given->max_event_checks;
  options.user = given->user;
  options.event_count = given->event_count;
  options.events = given->events;
  options.event_directions = given->event_directions;
#if TAKES_SLOW
  options.slow = given->slow;
#endif
#if TAKES_FAST
  options.dimension = given->dimension;
  options.fast = given->fast;
  options.spectral_radius = given->spectral_radius;
#endif
#if TAKES_ENTRIES
#define SET(name, row, column) options.parameters.name = entry_of(given, row, column)
  FOR_EACH_ENTRY(SET);
#endif
  return options;
}

static const char *check_options(const merk_options *given) {
  const tested_options options = translate(given);
  return tested_check_options(&options);
}

static size_t memory_size(const merk_options *given) {
  const tested_options options = translate(given);
  return tested_memory_size(&options);
}

static int create(merk_solver **solver, const merk_options *given) {
  const tested_options options = translate(given);
  return tested_create((tested_solver **)solver, &options);
}

static int create_in(merk_solver **solver, const merk_options *given, void *memory, size_t bytes) {
  const tested_options options = translate(given);
  return tested_create_in((tested_solver **)solver, &options, memory, bytes);
}

static void destroy(merk_solver *solver) {
  tested_destroy((tested_solver *)solver);
}

static int change_operator(merk_solver *solver, const merk_options *given) {
#if TAKES_ENTRIES
  const tested_options options = translate(given);
  return tested_set_parameters((tested_solver *)solver, &options.parameters);
#else
  (void)given;
  tested_reset((tested_solver *)solver);
  return TESTED_OK;
#endif
}

static int step(merk_solver *solver, double t, double H, double *u) {
  return tested_step((tested_solver *)solver, t, H, u);
}

static int integrate(merk_solver *solver, double *t, double t_end, double *u) {
  return tested_integrate((tested_solver *)solver, t, t_end, u);
}

static int sample(merk_solver *solver, double *t, double *u, const double *times, size_t count,
                  double *out) {
  return tested_sample((tested_solver *)solver, t, u, times, count, out);
}

static int observe(merk_solver *solver, double *t, double *u, const double *times, size_t count,
                   merk_observer *observer) {
  return tested_observe((tested_solver *)solver, t, u, times, count, observer);
}

static int event_direction(const merk_solver *solver, size_t index) {
  return tested_event_direction((const tested_solver *)solver, index);
}

static int apply_slow(merk_solver *solver, double t, const double *u, double *out) {
  return tested_apply_slow((tested_solver *)solver, t, u, out);
}

static int apply_fast(merk_solver *solver, const double *u, double *out) {
  return tested_apply_fast((tested_solver *)solver, u, out);
}

static merk_stats get_stats(const merk_solver *solver) {
  const tested_stats stats = tested_get_stats((const tested_solver *)solver);
  return (merk_stats){stats.steps, stats.rejected_steps, stats.slow_evals, stats.fast_evals};
}

const interface adapter = {check_options,   memory_size, create,     create_in, destroy,
                           change_operator, step,        integrate,  sample,    observe,
                           event_direction, apply_slow,  apply_fast, get_stats};
