/* ---- Inside a step: the fast problems that led to the new u are run again ---- */

/* A step that is computed but not yet handed to the caller, and a place on its trajectory. */
typedef struct {
  double t, H, t_next;
  int piece;           /* the place is in this piece, or nowhere yet if negative ... */
  long long taken;     /* ... after this many whole micro steps ... */
  const scalar *state; /* ... with this value */
} trajectory;

static trajectory trajectory_of(double t, double H, double t_next) {
  const trajectory path = {t, H, t_next, -1, 0, NULL};
  return path;
}

static double time_at(const trajectory *path, double s) {
  const double t = path->t + s * path->H;
  return s >= 1 || (t - path->t_next) * path->H > 0 ? path->t_next : t;
}

/* The state at s, good until the next call. Rising values of s share their micro steps. */
static const scalar *state_at(merk_solver *solver, trajectory *path, double s) {
  const scheme *const method = &solver->method;
  if (s >= 1)
    return solver->trial;

  int k = method->piece_count - 1;
  while (k > 0 && s < method->legs[method->piece_legs[k]].origin)
    --k;
  const leg *const way = &method->legs[method->piece_legs[k]];
  const piece *const problem = &solver->pieces[k];
  const double h = solver->runs[method->piece_legs[k]].h;
  const double along = s - way->origin;
  /* The slack keeps a point of the micro grid on it, whichever way s was rounded. */
  const long long whole = (long long)(along / h * (1 + 4 * DBL_EPSILON));

  if (k != path->piece || whole < path->taken) {
    path->piece = k;
    path->taken = 0;
    path->state = problem->start;
  }
  if (whole > path->taken) {
    scalar *const ahead = solver->spare[path->state == solver->spare[0]];
    const run steps = {(double)path->taken * h, h, whole - path->taken, 0};
    follow(solver, way->inner, problem->forcing, path->H, steps, path->state, ahead);
    path->taken = whole;
    path->state = ahead;
  }
  const run cut = {(double)whole * h, h, 0, along - (double)whole * h};
  if (cut.rest <= 2 * DBL_EPSILON * along)
    return path->state;
  follow(solver, way->inner, problem->forcing, path->H, cut, path->state, solver->spare[2]);
  return solver->spare[2];
}
