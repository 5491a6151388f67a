/* ---- Whether a stiff N has held the steps down ----
 *
 * Steps that accuracy limits can be made a few times longer, for a larger error. Steps that
 * stability limits hardly move the state, and yet it explodes when they are longer. So a long
 * adaptive run ends with that trial. */

enum { FEWEST_HELD_STEPS = 500, STEPS_FOR_A_PACE = 20, TRIAL_STEPS = 12, TRIAL_STRETCH = 4 };
enum { COARSE_STRETCH = 3 };

/* As multiples of the state's size. */
#define SMALL_MOVE 0.02
#define EXPLOSION 1e4

/* A place in the run, and the mean step that led there. */
typedef struct {
  double t, step;
  long long steps;
} pace;

/* The stiffness may be over when the run ends. So a state is kept whenever the count of steps has
 * doubled, and the last two are tried too. */
typedef struct {
  pace recent, kept[2];
  scalar *states[2];
  int is_coarse;           /* whether the recent pace is the mean of most of the steps */
  long long earlier_steps; /* the solver's, before this run */
} pace_record;

static void follow_pace(pace_record *record, const merk_solver *solver, double t, const scalar *u,
                        size_t n) {
  const long long steps = merk_get_stats(solver).steps - record->earlier_steps;
  const long long taken = steps - record->recent.steps;
  if (taken < STEPS_FOR_A_PACE)
    return;
  record->recent = (pace){t, (t - record->recent.t) / (double)taken, steps};
  record->is_coarse = 2 * taken > steps;
  const int older = record->kept[1].steps < record->kept[0].steps;
  if (steps < FEWEST_HELD_STEPS / 2 || steps < 2 * record->kept[!older].steps)
    return;
  if (!record->states[older])
    record->states[older] = malloc(n * sizeof(scalar));
  if (record->states[older]) {
    record->kept[older] = record->recent;
    memcpy(record->states[older], u, n * sizeof(scalar));
  }
}

/* Whether the step that follows `at` leaves u nearly as it is. */
static int creeps(merk_solver *solver, pace at, double size, const scalar *u, size_t n) {
  scalar *const move = malloc(n * sizeof(scalar));
  const int is_small =
      move &&
      merk_step(solver, at.t - at.step, at.step, memcpy(move, u, n * sizeof(scalar))) == MERK_OK &&
      distance(move, u, n) < SMALL_MOVE * size;
  free(move);
  return is_small;
}

/* Spoils u. The trial's times are ones that the run has passed. */
static int explodes(merk_solver *solver, pace at, double atol, scalar *u, size_t n) {
  const double H = TRIAL_STRETCH * at.step, size = distance(u, NULL, n) + atol;
  if (!creeps(solver, at, size, u, n))
    return 0;
  for (int k = TRIAL_STEPS; k > 0; --k) {
    const int status = merk_step(solver, at.t - k * at.step - H, H, u);
    if (status != MERK_OK)
      return status == MERK_ERROR_NOT_FINITE;
    if (distance(u, NULL, n) > EXPLOSION * size)
      return 1;
  }
  return 0;
}

/* Spoils u, the state at t where the run has ended. */
static int is_held_down(merk_solver *solver, const merk_options *options, pace_record *record,
                        double t, scalar *u, size_t n) {
  follow_pace(record, solver, t, u, n);
  if (options->step != 0 || options->substeps != 0 || record->recent.steps < FEWEST_HELD_STEPS)
    return 0;
  /* With few rows the pace is a mean over much of the run, and the last steps may be longer. */
  pace last = record->recent;
  last.step *= record->is_coarse ? COARSE_STRETCH : 1;
  int held = explodes(solver, last, options->atol, u, n);
  for (int k = 0; k < 2 && !held && record->states[k]; ++k)
    held = explodes(solver, record->kept[k], options->atol, record->states[k], n);
  return held;
}
