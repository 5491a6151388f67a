/* A reaction front, u_t = u_xx / 100 + u^2 (1 - u), on a grid that is cut into one part for each
 * rank. Any number of ranks gives the same answer.
 *
 * Usage: main [STEP [N|L CALL STATUS]]
 * A STEP of 0 adapts. The rest makes that call of N or L return STATUS, on the last rank alone. */
#include "front.h"

#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { POINTS = 201 };
static const double spacing = 5.0 / (POINTS - 1), diffusion = 0.01;

typedef struct {
  char callback; /* 'N' or 'L' */
  long calls_left;
  int status;
} fault;

typedef struct {
  int first, count; /* of this rank's points */
  int left, right;  /* the neighbouring ranks, or MPI_PROC_NULL */
  fault planned;
} part;

static int status_of_call(fault *planned, char callback) {
  return planned->callback == callback && --planned->calls_left == 0 ? planned->status : 0;
}

/* L. Even a call that fails does its exchange first, as the neighbours wait for it. */
static int diffuse(const double *u, double *out, void *user) {
  part *const mine = user;
  const int last = mine->count - 1;
  double before = u[0], after = u[last]; /* at the ends of the grid, nothing flows out */
  MPI_Sendrecv(&u[0], 1, MPI_DOUBLE, mine->left, 0, &after, 1, MPI_DOUBLE, mine->right, 0,
               MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  MPI_Sendrecv(&u[last], 1, MPI_DOUBLE, mine->right, 0, &before, 1, MPI_DOUBLE, mine->left, 0,
               MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  for (int i = 0; i <= last; ++i) {
    const double sides = (i > 0 ? u[i - 1] : before) + (i < last ? u[i + 1] : after);
    out[i] = diffusion / (spacing * spacing) * (sides - 2 * u[i]);
  }
  return status_of_call(&mine->planned, 'L');
}

/* N. */
static int react(double t, const double *u, double *out, void *user) {
  part *const mine = user;
  (void)t;
  for (int i = 0; i < mine->count; ++i)
    out[i] = u[i] * u[i] * (1 - u[i]);
  return status_of_call(&mine->planned, 'N');
}

static int largest_of_all(double *value, void *user) {
  (void)user;
  return MPI_Allreduce(MPI_IN_PLACE, value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

static part part_of(int rank, int ranks) {
  const int first = POINTS * rank / ranks;
  return (part){.first = first,
                .count = POINTS * (rank + 1) / ranks - first,
                .left = rank > 0 ? rank - 1 : MPI_PROC_NULL,
                .right = rank < ranks - 1 ? rank + 1 : MPI_PROC_NULL};
}

static front_solver *create_solver(part *mine, double step) {
  front_options options = front_default_options();
  options.step = step;
  options.dimension = (size_t)mine->count;
  options.first_index = (size_t)mine->first;
  options.fast = diffuse;
  options.slow = react;
  options.reduce = largest_of_all;
  options.user = mine;

  /* Creating is local: the other ranks would not learn of this failure. */
  front_solver *solver = NULL;
  const int status = front_create(&solver, &options);
  if (status != FRONT_OK) {
    fprintf(stderr, "%s\n", front_strerror(status));
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  return solver;
}

int main(int argc, char **argv) {
  int rank = 0, ranks = 1;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  part mine = part_of(rank, ranks);
  if (argc > 4 && rank == ranks - 1)
    mine.planned = (fault){argv[2][0], strtol(argv[3], NULL, 10), (int)strtol(argv[4], NULL, 10)};

  /* Room for the whole grid, of which a rank fills only its part, keeps the printing short. */
  double t = 0, grid[POINTS] = {0}, whole[POINTS];
  for (int i = mine.first; i < mine.first + mine.count; ++i)
    grid[i] = 1 / (1 + exp((i * spacing - 2.4) / sqrt(2 * diffusion)));

  front_solver *const solver = create_solver(&mine, argc > 1 ? strtod(argv[1], NULL) : 0);
  const int status = front_integrate(solver, &t, 3, grid + mine.first);
  const front_stats stats = front_get_stats(solver);
  front_destroy(solver);

  MPI_Reduce(grid, whole, POINTS, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
  if (rank == 0) {
    printf("%s\nt = %.17g\n", front_strerror(status), t);
    printf("work = %lld %lld %lld\n", stats.steps, stats.rejected_steps, stats.fast_evals);
    for (int i = 0; i < POINTS; i += 20)
      printf("u(%g) = %.17g\n", i * spacing, whole[i]);
  }
  MPI_Finalize();
  return 0;
}
