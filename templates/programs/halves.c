/* A generated problem's N and L, as callbacks for the generic integrator. */

/* @header */

#include <string.h>

/* The user pointer for the callbacks, or NULL. */
void *open_halves(size_t dimension, const double *parameters) {
  merk_options options = merk_default_options();
#if WITH_PARAMETERS
  memcpy(options.parameters.values, parameters, sizeof options.parameters.values);
#else
  (void)parameters;
#endif
#if WITH_RUNTIME_DIMENSION
  options.dimension = dimension;
#else
  (void)dimension;
#endif
  merk_solver *solver = NULL;
  merk_create(&solver, &options);
  return solver;
}

/* The problem's max_step and stops. */
void guide_steps(double *max_step, const double **stops, size_t *stop_count) {
  const merk_options options = merk_default_options();
  *max_step = options.max_step;
  *stops = options.stops;
  *stop_count = options.stop_count;
}

void close_halves(void *halves) {
  merk_destroy(halves);
}

int slow_half(double t, const merk_scalar *u, merk_scalar *out, void *halves) {
  const int status = merk_apply_slow(halves, t, u, out);
  return status == MERK_ERROR_STEP_REFUSED ? 1 : status;
}

int fast_half(const merk_scalar *u, merk_scalar *out, void *halves) {
  return merk_apply_fast(halves, u, out);
}
