/* @needs operators */
/* @expects follow */
/* @gives choose_ample_substeps */
/* ---- Choosing m ----
 *
 * The error of the last fast problem stays in u, and an undamped oscillation adds it up. So a step
 * may spend only its share, H / (time so far), of a small part of the tolerance: over K steps
 * that comes to about log K such parts. The stages' error reaches u only through N, and may take
 * its part anew in each step. */

/* @scratch micro_check: fine coarse */

#define FINAL_BUDGET 0.02
#define STAGE_BUDGET 0.05
#define BUDGET_OVERRUN 10 /* a step that spends this many budgets is taken again */

/* How fast the solution may move. Where L is nilpotent, or the forcing drives it, it grows as a
 * power of the time. */
static double fastest_rate(const merk_solver *solver, double time) {
  return larger(solver->bounds.radius, 4 / time);
}

/* Finds the longest micro step that is stable. */
static int bound_micro_steps(merk_solver *solver) {
  micro_state *const micro = &solver->micro;
  if (solver->options.substeps != 0 && !solver->run.adapts)
    return MERK_OK;
  int status = learn_spectrum(solver);
  /* A fault that an adaptive step would get past by trying again must not end the run here. */
  if (status != MERK_OK && status != MERK_ERROR_CALLBACK && solver->run.adapts)
    status = learn_spectrum(solver);
  const spectrum bounds = solver->bounds;
  micro->stable = HUGE_VAL;
  for (int k = FOR_STAGES; k <= FOR_FINAL; ++k) {
    if (bounds.radius > 0)
      micro->stable = smaller(micro->stable, micro->scheme.inner[k].real_limit / bounds.radius);
    if (bounds.imaginary > 0)
      micro->stable =
          smaller(micro->stable, micro->scheme.inner[k].imaginary_limit / bounds.imaginary);
  }
  micro->accurate = smaller(micro->accurate, micro->stable);
  return status;
}

static int restart_micro_steps(merk_solver *solver) {
  solver->micro.is_measured = 0;
  solver->micro.accurate = HUGE_VAL;
  return bound_micro_steps(solver);
}

/* The longest H for which there are enough micro steps. */
static double longest_subcycled_step(const merk_solver *solver) {
  const int m = solver->options.substeps;
  return solver->micro.accurate * (m ? m : MAX_SUBSTEPS);
}

/* With L = 0 the tableaux only integrate polynomials. */
static int micro_steps_are_exact(const merk_solver *solver) {
  const inner_method *const inner = solver->micro.scheme.inner;
  const int terms = method_of(solver).piece_terms;
  return solver->bounds.radius == 0 && inner[FOR_STAGES].order >= terms &&
         inner[FOR_FINAL].order >= terms;
}

/* Takes the m that is given, or else the fewest micro steps that were found accurate. */
static int choose_substeps(merk_solver *solver, double H) {
  micro_state *const micro = &solver->micro;
  const int given = solver->options.substeps;
  const double m = given ? given : larger(ceil(fabs(H) / micro->accurate), 1);
  micro->is_measured = (!given || solver->run.adapts) && !micro_steps_are_exact(solver);
  if (m > MAX_SUBSTEPS && !solver->run.adapts)
    return MERK_ERROR_TOO_STIFF;
  schedule(solver, (int)smaller(m, MAX_SUBSTEPS));
  return MERK_OK;
}

/* An m that is ample for every mode that L could have, or else the first past `most`. It seldom
 * changes, and doubles when it does. */
static double ample_substeps(const merk_solver *solver, double H, double tolerance, double most) {
  const micro_state *const micro = &solver->micro;
  const spectrum bounds = solver->bounds;
  const double times[2] = {fabs(H), solver->run.adapts ? solver->run.elapsed : solver->run.span};
  double m = micro->scheme.uncut;
  for (int k = FOR_STAGES; k <= FOR_FINAL; ++k) {
    const inner_method *const inner = &micro->scheme.inner[k];
    const double rate = fastest_rate(solver, times[FOR_FINAL]);
    /* Past some 700 e-foldings a mode is zero or infinite. */
    const double turns = larger(bounds.frequency * times[k], smaller(rate * times[k], 700));
    const double allowed = FINAL_BUDGET * tolerance / larger(1, turns);
    const double reach = fabs(H) * rate / m;
    double excess = inner->error_constant / larger(allowed, DBL_EPSILON);
    for (int power = 0; power < inner->order; ++power)
      excess *= reach;
    int exponent = 0;
    (void)frexp(larger(0.5, smaller(excess, 0x1p200)), &exponent);
    for (; (exponent > 0 || fabs(H) > m * micro->stable) && m <= most; exponent -= inner->order)
      m *= 2;
  }
  return m;
}

/* For a kernel whose cost hardly depends on m, so that nothing need be measured. */
static int choose_ample_substeps(merk_solver *solver, double H) {
  micro_state *const micro = &solver->micro;
  if (solver->options.substeps != 0 || micro_steps_are_exact(solver))
    return choose_substeps(solver, H);
  double m = ample_substeps(solver, H, relative_tolerance(solver), MAX_SUBSTEPS);
  /* A fixed step makes its maps once, so they may as well be as good as exact ones. */
  if (!solver->run.adapts)
    m = larger(m, ample_substeps(solver, H, 1e-11, MAX_SUBSTEPS / 2.0));
  micro->is_measured = m > MAX_SUBSTEPS;
  if (micro->is_measured && fabs(H) > MAX_SUBSTEPS * micro->accurate && !solver->run.adapts)
    return MERK_ERROR_TOO_STIFF;
  schedule(solver, (int)smaller(m, MAX_SUBSTEPS));
  return MERK_OK;
}

static int micro_steps_are_measured(const merk_solver *solver) {
  return solver->micro.is_measured;
}

/* The error in tolerances of one micro step of each tableau, from y at s in a piece, against two
 * half steps of the final one. */
static void measure_micro_step(merk_solver *solver, double H, const piece *problem, double s,
                               const scalar *y, double error[2]) {
  const double h = 1.0 / solver->micro.m;
  const inner_method *const inner = solver->micro.scheme.inner;
  scalar *const fine = solver->micro_check.fine, *const coarse = solver->micro_check.coarse;
  follow(solver, FOR_FINAL, problem->forcing, H, (micro_steps){.s = s, .h = h / 2, .count = 2}, y,
         fine);
  for (int k = FOR_STAGES; k <= FOR_FINAL; ++k) {
    follow(solver, k, problem->forcing, H, (micro_steps){.s = s, .h = h, .count = 1}, y, coarse);
    error[k] = distance(solver, fine, coarse, solver->trial, 8 * REAL_EPSILON);
  }
  solver->stats.fast_evals += 3 * inner[FOR_FINAL].stages + inner[FOR_STAGES].stages;
}

/* The micro step that would spend one budget, where `taken` has spent `spent`. It is no shorter
 * than where its error is round-off. */
static double fitting_step(const merk_solver *solver, int k, double taken, double spent) {
  const inner_method *const inner = &solver->micro.scheme.inner[k];
  if (!(spent > 0))
    return HUGE_VAL;
  const double fitting = taken * larger(0.02, 0.9 * pow(spent, -1.0 / inner->order));
  if (spent <= 1)
    return fitting;
  const double reach = pow((double)REAL_EPSILON / inner->error_constant, 1.0 / (inner->order + 1));
  return larger(fitting, reach / fastest_rate(solver, solver->run.elapsed));
}

/* Measures the fast error where the step in solver->trial ends, and adapts the micro step to it.
 * The end does not show what micro steps that are too long have damped away. So unless the last
 * step's end speaks for it, the start is measured too: it must be accurate for one micro step, and
 * for all m of them if they could damp an oscillation. */
static int judge_micro_steps(merk_solver *solver, double H) {
  micro_state *const micro = &solver->micro;
  if (!micro->is_measured || H == 0)
    return MERK_OK;
  const run_state *const run = &solver->run;
  const int m = micro->m, last = method_of(solver).piece_count - 1;
  const double taken = fabs(H) / m, final_budget = FINAL_BUDGET * fabs(H) / run->elapsed;
  /* With several pieces, the stages are on the way to the new u. */
  const double budget[2] = {last > 0 ? final_budget : STAGE_BUDGET, final_budget};
  double at_start[2] = {0, 0}, at_end[2];
  if (run->is_first || !run->adapts)
    measure_micro_step(solver, H, solver->pieces, 0, solver->pieces->start, at_start);
  measure_micro_step(solver, H, &solver->pieces[last], 1 - method_of(solver).piece_origins[last],
                     solver->result, at_end);
  const int status = settle(solver, MERK_OK);
  if (status != MERK_OK)
    return status;

  /* It may double; or more, to keep m from swelling while H recovers from tiny steps. */
  double next = smaller(micro->stable, (m > 32 ? 8 : 2) * larger(taken, micro->accurate));
  int overrun = 0;
  for (int k = FOR_STAGES; k <= FOR_FINAL; ++k) {
    const double spent = m * at_end[k] / budget[k], fitting = fitting_step(solver, k, taken, spent);
    next = smaller(next, fitting);
    overrun |= spent > BUDGET_OVERRUN && fitting < 0.75 * taken;
    if (at_start[k] > 0) {
      const inner_method *const inner = &micro->scheme.inner[k];
      const double turn = taken * solver->bounds.frequency;
      const double damping = m * inner->error_constant * pow(turn, inner->order + 1);
      const double lost = larger(at_start[k], smaller(m * at_start[k], damping) / 4);
      const double needed = fitting_step(solver, k, taken, 2 * lost);
      if (lost > 1 && needed < 0.9 * taken) {
        next = smaller(next, needed);
        overrun = 1;
      }
    }
  }
  micro->accurate = next;
  return overrun ? TAKE_AGAIN : MERK_OK;
}

/* About the m that a step of H would take. To measure its error costs as much as three more. */
static double substeps_of_work(merk_solver *solver, double H) {
  const int given = solver->options.substeps;
  const double m = given ? given : ceil(fabs(H) / solver->micro.accurate);
  return given && !solver->run.adapts ? m : m + 3;
}
