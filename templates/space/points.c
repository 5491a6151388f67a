/* @needs slow */
/* @gives extent_of reserve_vector into_space state_from_space rate_from_space change_over */
/* @gives enter_space slow_in_space leave_space */
/* ---- The space of a step: the points, where a vector is the state itself ----
 *
 * The vectors of a step, and its values of N, are in the coordinates of a space. These functions
 * are all that the rest knows of it. */

/* The numbers in a vector. There are no fewer than the state has. */
static inline size_t extent_of(const merk_solver *solver) {
  return dimension_of(solver);
}

#include "space/copy.c"

static inline scalar *reserve_vector(const merk_solver *solver, arena *memory) {
  return reserve_state(solver, memory);
}

/* A state as a vector. */
static inline void into_space(merk_solver *solver, const scalar *u, scalar *out) {
  copy_state(solver, out, u);
}

/* A vector as a state, and a value of N at the points. Each is good until the next of either. */
static inline const scalar *state_from_space(merk_solver *solver, const scalar *y) {
  (void)solver;
  return y;
}

static inline const scalar *rate_from_space(merk_solver *solver, const scalar *rate) {
#if WITH_MASS
  for (size_t i = 0; i < dimension_of(solver); ++i) /* roughly, which serves an estimate */
    solver->mass_probe[i] = solver->inverse_masses[i] * rate[i];
  return solver->mass_probe;
#else
  (void)solver;
  return rate;
#endif
}

/* The change of a vector over some time, at this rate. */
static inline void change_over(const merk_solver *solver, double time, const scalar *rate,
                               scalar *out) {
  for (size_t i = 0; i < dimension_of(solver); ++i)
    out[i] = (real)time * rate[i];
}

/* The vector from which a step starts. */
static inline const scalar *enter_space(merk_solver *solver, const scalar *u) {
  (void)solver;
  return u;
}

/* out = N(t, y). */
static inline int slow_in_space(merk_solver *solver, double t, const scalar *y, scalar *out) {
  return settle(solver, call_slow(solver, t, y, out));
}

/* The last act of a step: its result reaches `next` only if all went well. */
static inline int leave_space(merk_solver *solver, const scalar *y, scalar *next) {
  return deliver(solver, y, next);
}
