/* @needs space fast/subcycling family */
/* ---- The generic step: the same scheme, read from tables ---- */

static void reserve_generic(merk_solver *solver, arena *memory) {
  generic_work *const work = &solver->work;
  const size_t n = dimension_of(solver);
  work->method = find_method(solver->options.method);
  size_t slopes = 1;
  for (int role = FOR_STAGES; role <= FOR_FINAL; ++role) {
    work->inner[role] = find_inner(&solver->options, role);
    if ((size_t)work->inner[role]->traits.stages > slopes)
      slopes = (size_t)work->inner[role]->traits.stages;
  }
  const size_t stages = (size_t)work->method->stage_count;
  const size_t forcings = FORCING_TERMS * ((size_t)method_of(solver).piece_count + 1);
  work->stride = n < SIZE_MAX / CACHE_LINE ? spaced(n * sizeof(scalar)) / sizeof(scalar) : n;
  work->values = reserve(memory, work->stride, stages * sizeof(scalar));
  work->slow = reserve(memory, work->stride, stages * sizeof(scalar));
  work->forcing = reserve(memory, work->stride, forcings * sizeof(scalar));
  work->slopes = reserve(memory, work->stride, slopes * sizeof(scalar));
  work->argument = reserve_state(solver, memory);
  solver->trial = solver->result = reserve_state(solver, memory);
}

/* A sum of weighted vectors. Its terms are gathered first, so that one pass over memory serves up
 * to four of them. */
typedef struct {
  int count;
  real weight[4];
  const scalar *vector[4];
} terms_of_sum;

/* out = base + the terms, which are then forgotten. out may be base. */
static inline void add_terms(size_t n, scalar *out, const scalar *base, terms_of_sum *sum) {
  const real *const w = sum->weight;
  const scalar *const *const x = sum->vector;
  if (sum->count == 1)
    for (size_t i = 0; i < n; ++i)
      out[i] = base[i] + w[0] * x[0][i];
  else if (sum->count == 2)
    for (size_t i = 0; i < n; ++i)
      out[i] = base[i] + (w[0] * x[0][i] + w[1] * x[1][i]);
  else if (sum->count == 3)
    for (size_t i = 0; i < n; ++i)
      out[i] = base[i] + (w[0] * x[0][i] + w[1] * x[1][i] + w[2] * x[2][i]);
  else if (sum->count == 4)
    for (size_t i = 0; i < n; ++i)
      out[i] = base[i] + (w[0] * x[0][i] + w[1] * x[1][i] + w[2] * x[2][i] + w[3] * x[3][i]);
  else if (base != out)
    memcpy(out, base, n * sizeof(scalar));
  sum->count = 0;
}

/* out = base + scale sum_j weights[j] vectors[j], skipping zero weights. out may be base. */
static inline void add_weighted(const merk_solver *solver, scalar *out, const scalar *base,
                                double scale, const double *weights, const scalar *vectors,
                                int count) {
  const size_t n = dimension_of(solver);
  terms_of_sum sum = {0};
  for (int j = 0; j < count; ++j) {
    if (weights[j] != 0) {
      sum.weight[sum.count] = (real)(scale * weights[j]);
      sum.vector[sum.count++] = vectors + (size_t)j * solver->work.stride;
    }
    if (sum.count == 4 || j == count - 1) {
      add_terms(n, out, base, &sum);
      base = out;
    }
  }
}

static void solve(merk_solver *solver, const tableau *inner, const scalar *const *p, int terms,
                  double H, micro_steps steps, const scalar *from, scalar *to) {
  const generic_work *const work = &solver->work;
  const int stages = inner->traits.stages;
  double powers[FORCING_TERMS] = {1};
  copy_state(solver, to, from);
  for (steps = first_equal_steps(steps); steps.count > 0; steps = next_equal_steps(steps)) {
    const double h = H * steps.h;
    for (long long step = 0; step < steps.count; ++step) {
      for (int stage = 0; stage < stages; ++stage) {
        const double *const a = inner->a + (ptrdiff_t)stage * stages;
        scalar *const k = work->slopes + (size_t)stage * work->stride;
        if (stage > 0)
          add_weighted(solver, work->argument, to, h, a, work->slopes, stage);
        call_fast(solver, stage > 0 ? work->argument : to, k);
        for (int d = 1; d < terms; ++d)
          powers[d] = powers[d - 1] * (steps.s + ((double)step + inner->c[stage]) * steps.h);
        add_weighted(solver, k, k, 1, powers, p[0], terms);
      }
      add_weighted(solver, to, to, h, inner->b, work->slopes, stages);
    }
  }
}

static void follow(merk_solver *solver, int inner, const scalar *const *p, double H,
                   micro_steps steps, const scalar *from, scalar *to) {
  solve(solver, solver->work.inner[inner], p, method_of(solver).piece_terms, H, steps, from, to);
}

static int solve_first_leg(merk_solver *solver, double H, const scalar *u, const scalar *N,
                           scalar *out) {
  solve(solver, solver->work.inner[FOR_STAGES], &N, 1, H, solver->leg_steps[0], u, out);
  return MERK_OK;
}

/* Makes `value` that of every stage at this stop, and gives each its D. */
static int reach_stop(merk_solver *solver, double t, double H, int problem, int stop,
                      const scalar *value) {
  const generic_work *const work = &solver->work;
  const size_t n = dimension_of(solver);
  for (int j = 1; j < work->method->stage_count; ++j) {
    const slow_stage stage = work->method->stages[j];
    if (stage.problem != problem + 1 || stage.stop != stop)
      continue;
    scalar *const D = work->slow + (size_t)j * work->stride;
    copy_state(solver, work->values + (size_t)j * work->stride, value);
    const int status = evaluate_slow(solver, t + stage.node * H, value, D);
    if (status != MERK_OK)
      return status;
    for (size_t i = 0; i < n; ++i)
      D[i] -= work->slow[i];
  }
  return MERK_OK;
}

/* Solves one fast problem, and leaves its end value in solver->trial. */
static int solve_problem(merk_solver *solver, double t, double H, const scalar *u, int index,
                         int keep) {
  const generic_work *const work = &solver->work;
  const fast_problem *const problem = &work->method->problems[index];
  const int stages = work->method->stage_count;
  piece here = {problem->start ? work->values + (size_t)problem->start * work->stride : u, {NULL}};
  if (problem->leg_count == 0) {
    add_weighted(solver, solver->trial, here.start, H, problem->weights, work->slow, stages);
    return reach_stop(solver, t, H, index, 0, solver->trial);
  }

  for (int d = 0; d < problem->terms; ++d) {
    scalar *const p =
        work->forcing + (size_t)((problem->piece + 1) * FORCING_TERMS + d) * work->stride;
    clear_state(solver, p);
    add_weighted(solver, p, p, 1, problem->weights + (ptrdiff_t)d * stages, work->slow, stages);
    here.forcing[d] = p;
  }
  if (problem->piece >= 0)
    solver->pieces[problem->piece] = here;

  const scalar *y = here.start;
  const int embeds = problem->embeds && (keep & KEEP_ESTIMATE);
  for (int k = 0; k < problem->leg_count; ++k) {
    const leg *const way = &solver->micro.scheme.legs[problem->first_leg + k];
    if (way->estimates && !(keep & KEEP_ESTIMATE))
      break;
    solve(solver, work->inner[way->inner], here.forcing, problem->terms, H,
          solver->leg_steps[problem->first_leg + k], y, solver->trial);
    y = solver->trial;
    const int status =
        problem->witnesses
            ? evaluate_slow(solver, t + method_of(solver).witness_node * H, y, solver->witness)
            : reach_stop(solver, t, H, index, k, y);
    if (status != MERK_OK)
      return status;
  }
  if (embeds)
    copy_state(solver, solver->embedded, y);
  return MERK_OK;
}

static int take_step(merk_solver *solver, double t, double H, const scalar *u, scalar *next,
                     int keep) {
  const method_table *const method = solver->work.method;
  count_micro_steps(solver, keep);
  int status = first_slow(solver, t, u, solver->work.slow, keep);
  for (int k = 0; k < method->problem_count && status == MERK_OK; ++k) {
    if ((keep & KEEP_ESTIMATE) && method->witness_weights && k == method->witness_problem) {
      clear_state(solver, solver->witness);
      add_weighted(solver, solver->witness, solver->witness, 1, method->witness_weights,
                   solver->work.slow, method->stage_count);
    }
    if ((keep & KEEP_ESTIMATE) || !method->problems[k].witnesses)
      status = solve_problem(solver, t, H, u, k, keep);
  }
  return status == MERK_OK ? leave_space(solver, solver->trial, next) : status;
}
