/* @needs operators slow */
/* @gives extent_of reserve_vector into_space state_from_space rate_from_space change_over */
/* @gives enter_space slow_in_space leave_space */
/* ---- The space of a step: the modes, which L only scales ----
 *
 * A state's modes are divided by the number of points, and those of N are not: the kernel's weights
 * make up for that. Padding is worked on with the rest, and never reaches the points. */

static inline size_t extent_of(const merk_solver *solver) {
  return solver->mode_count / SCALAR_PARTS;
}

#include "space/copy.c"

static scalar *reserve_vector(const merk_solver *solver, arena *memory) {
  return reserve(memory, solver->mode_count, sizeof(real));
}

static void into_space(merk_solver *solver, const scalar *u, scalar *out) {
  to_modes(solver, u, (real *)out);
  scale_modes(solver, (real *)out, 1, (real *)out);
}

static const scalar *state_from_space(merk_solver *solver, const scalar *y) {
  to_points(solver, (const real *)y, solver->shown);
  return solver->shown;
}

static const scalar *rate_from_space(merk_solver *solver, const scalar *rate) {
  to_points(solver, (const real *)rate, solver->shown);
  for (const basis *base = solver->bases; base < solver->bases + BASIS_COUNT; ++base) {
    scalar *const values = solver->shown + base->first_point;
    const real scale = (real)base->scale;
    for (size_t i = 0; i < COUPLED_FIELDS * base->points; ++i)
      values[i] *= scale;
  }
  return solver->shown;
}

static void change_over(const merk_solver *solver, double time, const scalar *rate, scalar *out) {
  scale_modes(solver, (const real *)rate, time, (real *)out);
}

/* If u is the last step's result, its modes are at hand. */
static const scalar *enter_space(merk_solver *solver, const scalar *u) {
  const size_t bytes = dimension_of(solver) * sizeof(scalar);
  if (solver->knows_result && memcmp(u, solver->trial, bytes) == 0) {
    swap_vectors(&solver->start_modes, &solver->result);
    solver->vectors[RESULT_VECTOR] = solver->result;
  } else {
    into_space(solver, u, solver->start_modes);
  }
  solver->knows_result = 0;
  solver->start_values = u;
  return solver->start_modes;
}

static int slow_in_space(merk_solver *solver, double t, const scalar *y, scalar *out) {
  const scalar *values = y == solver->start_modes ? solver->start_values : NULL;
  if (y == solver->result && solver->knows_result)
    values = solver->trial;
#if WITH_SLOW_IN_MODES
  slow_in_modes(solver, t, (const real *)y, values, (real *)out);
  return MERK_OK;
#else
  if (!values) /* `out` has room for them, and is then in the cache for its modes */
    to_points(solver, (const real *)y, out);
  const int status = settle(solver, call_slow(solver, t, values ? values : out, solver->shown));
  if (status == MERK_OK)
    to_modes(solver, solver->shown, (real *)out);
  return status;
#endif
}

static int leave_space(merk_solver *solver, scalar *y, scalar *next) {
#if WITH_COMPLEX_MODES && !WITH_COMPLEX
  make_real(solver, (real *)y);
#endif
  to_points(solver, (const real *)y, solver->trial);
  const int status = deliver(solver, solver->trial, next);
  solver->knows_result = status == MERK_OK;
  return status;
}
