/* @needs space family */
/* ---- Inside a step: the fast problems that led to the new u are run again ---- */

static trajectory trajectory_of(double t, double H, double t_next) {
  return (trajectory){.t = t, .H = H, .t_next = t_next, .spacing = 1};
}

static double time_at(const trajectory *path, double s) {
  const double t = path->t + s * path->H;
  return s >= 1 || (t - path->t_next) * path->H > 0 ? path->t_next : t;
}

static int piece_at(const merk_solver *solver, double s) {
  int k = method_of(solver).piece_count - 1;
  while (k > 0 && s < method_of(solver).piece_origins[k])
    --k;
  return k;
}

/* The fast problems' vector at s, good until the next call. */
static const scalar *vector_at(merk_solver *solver, trajectory *path, double s) {
  if (s >= 1)
    return solver->result;
  const int k = piece_at(solver, s);
  const scalar *const y = fast_state_at(solver, path, k, s - method_of(solver).piece_origins[k]);
  path->visited = 1;
  return y;
}

/* The state there, for as long. */
static const scalar *state_at(merk_solver *solver, trajectory *path, double s) {
  if (s >= 1)
    return solver->trial;
  return whole_state(solver, state_from_space(solver, vector_at(solver, path, s)));
}
