/* ---- Solves with I - gamma L, as (shift / tau - L) x = b ----
 *
 * Each lane of a vector has a complex shift of its own, which lies outside the numerical range of
 * tau L. A way to solve defines `factorisation`, the field solver->system, and these:
 *
 *   double read_system(solver)           takes in L; returns its largest sum of moduli in a row
 *   double solve_round_off(solver, tau)  the error of a solution, as a share of it
 *   int factors_are_cheap(solver)        whether they cost less than the solves of a step
 *   double factor_bytes(solver)
 *   void reserve_factors(solver, memory, &factors)
 *   void factorise(solver, shift, tau, &factors)
 *   void solve_factored(solver, factors, shift, refinements, &b, &sum) */

typedef double shift_lanes VECTOR_OF(REGISTER_BYTES);

typedef struct {
  shift_lanes re, im;
} per_shift;

/* A right-hand side: the sum of some vectors, each with its own factor in each lane. */
typedef struct {
  int count;
  const scalar *vectors[FORCING_TERMS + 1];
  per_shift factors[FORCING_TERMS + 1];
} right_side;

/* Where the sum of x over the lanes goes. Every group of shifts but the last leaves it in `total`.
 */
typedef struct {
  const wide *earlier; /* the sum so far; NULL for the first group */
  wide *total;
  const scalar *base; /* is added at the end, unless it is NULL */
  scalar *result;     /* NULL unless this group is the last */
} shift_sum;
