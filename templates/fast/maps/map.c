/* ---- Maps: what a fast problem does over some length of time, for one group of blocks ----
 *
 * With the forcing sum_d q_d x^d, where x runs from 0 to 1 over that length, y becomes
 * part[0] y + length sum_d part[d + 1] q_d. Exact parts are exp, phi_1, phi_2, 2 phi_3, ... */

#include "fast/maps/numbers.c"

#include "fast/maps/products.c"

typedef struct {
  map_number part[FORCING_TERMS + 1][GROUP_ENTRIES];
#if !WITH_PHI
  map_number less_one[GROUP_ROWS]; /* the diagonal of part[0] - I, which keeps a slow change */
#endif
  double length;
#if !WITH_DIAGONAL_MAPS
  double condition; /* how many times round-off has been magnified */
#endif
#if WITH_MAP_PANELS
  double padding[6]; /* to the end of the cache line */
#endif
} map;

/* A group of L's blocks. */
typedef struct block_group {
#if WITH_PHI
  map_number entries[GROUP_ENTRIES];
#else
  map_number entries[GROUP_ENTRIES]; /* divided by `scale`, so that their powers cannot overflow */
  double scale;                      /* a power of two */
  double norm;
#endif
#if !WITH_DIAGONAL_MAPS
  struct {
    enum { NOT_SUMMED, BY_COLUMNS, BY_ROWS } way;
    double largest, of[BLOCK_ROWS];
  } sums[MAP_LANES]; /* of `entries`, in a block that has only rates off its diagonal */
#endif
} block_group;

#if WITH_PHI
#include "fast/maps/phi.c"
#else
#if WITH_EXACT_MAP
/* Taylor's series of this degree is exact to round-off up to this norm of h L. */
enum { TAYLOR_DEGREE = 12 };
#define TAYLOR_REACH 0.25
#define LARGEST_NORM                                                                               \
  1e305 /* of length * L, beyond which the series would be taken of denormals                      \
         */

/* of[j][d] = d! / (j + d + 1)!, the coefficient of z^j in d! phi_(d + 1)(z). */
typedef struct {
  int degree;
  double of[TAYLOR_DEGREE][FORCING_TERMS];
} moments;

/* @taylor */

#endif
#if !WITH_DIAGONAL_MAPS
#include "fast/maps/round_off.c"

#endif
#include "fast/maps/join.c"
#endif

/* No rung of a ladder of steps is a round number, with which a periodic N could keep time. */
#define LADDER_FOOT 1.0684487412
#if !WITH_DIAGONAL_MAPS

/* Refuses a map of this condition if its round-off, added up over the run, would show. */
static int check_round_off(const merk_solver *solver, double condition, double length) {
  const double error = DBL_EPSILON * condition * larger(1, solver->past.elapsed / fabs(length));
#if WITH_EXACT_MAP
  const double fixed = solver->options.fast_tolerance;
#else
  const double fixed = relative_tolerance(solver);
#endif
  const double allowed = solver->past.adapts ? larger(30 * relative_tolerance(solver), 1e-9)
                                             : larger(30 * fixed, 1e-7);
  return error <= allowed ? MERK_OK : MERK_ERROR_ROUND_OFF;
}
#endif
