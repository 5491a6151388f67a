/* @needs fast/subcycling */
/* ---- Fused: Horner's rule, as a chain of levels ---- */

/* v <- scale L v + sum_k weight[k] input[k]; the first level of a chain has only the sum. An input
 * of NULL is the result of the chain's last whole micro step. */
typedef struct {
  real scale;
  int count;
  const scalar *input[FORCING_TERMS + 1];
  real weight[FORCING_TERMS + 1];
} horner_level;

typedef struct {
  int length;
  int period; /* levels in one micro step */
  horner_level levels[MAX_STEPS_IN_A_PASS * POWERS + 1];
} horner_chain;

/* Evaluates a chain on the rows of one part of L. `out` is none of its inputs. */
typedef void chain_function(merk_solver *solver, int part, const horner_chain *links, scalar *out);

static horner_level *add_level(horner_chain *links, double scale) {
  horner_level *const added = &links->levels[links->length++];
  added->scale = (real)scale;
  added->count = 0;
  return added;
}

static void add_input(horner_level *at, const scalar *input, double weight) {
  if (weight != 0 || at->count == 0) {
    at->input[at->count] = input;
    at->weight[at->count++] = (real)weight;
  }
}

static void link_Q(horner_chain *links, const micro_map *map, const fast_problem *problem, int k) {
  links->length = 0;
  for (int j = map->degree - 1; j >= 0; --j) {
    horner_level *const at = add_level(links, map->h);
    for (int d = k; d < problem->terms; ++d)
      add_input(at, problem->p[d], map->Q[k][d][j]);
  }
}

/* Adds a micro step from s. Without Q, the forcing enters at every level. */
static void link_micro_map(horner_chain *links, const micro_map *map, const fast_problem *problem,
                           const scalar *y, scalar *const *Q, double s) {
  for (int j = map->degree - 1; j >= 0; --j) {
    horner_level *const at = add_level(links, map->h * (j == map->degree - 1 ? map->R[j + 1] : 1));
    double power = 1;
    add_input(at, y, map->R[j]);
    for (int d = 0; d < problem->terms; ++d) {
      if (!Q)
        add_input(at, problem->p[d], forcing_weight(map, d, j, s));
      else if (j == 0)
        add_input(at, Q[d], power);
      power *= s;
    }
  }
}

static void advance_by_horner(merk_solver *solver, chain_function *evaluate, int part,
                              int steps_in_a_pass, const fast_problem *problem, micro_steps steps,
                              const scalar *from, scalar *to) {
  long long passes = (steps.count + steps_in_a_pass - 1) / steps_in_a_pass + (steps.rest > 0);
  micro_map map = {0};
  horner_chain links = {0};
  links.period = problem->tableau->degree;
  for (steps = first_equal_steps(steps); steps.count > 0; steps = next_equal_steps(steps)) {
    /* Each Q costs about a micro step, which a few micro steps do not win back. */
    const int forms_Q = steps.count > 3LL * problem->terms;
    scalar *const *const Q = forms_Q ? solver->Q : NULL;
    map_micro_step(&map, problem, steps.h);
    for (int k = 0; forms_Q && k < problem->terms; ++k) {
      link_Q(&links, &map, problem, k);
      evaluate(solver, part, &links, solver->Q[k]);
    }
    for (long long step = 0; step < steps.count;) {
      scalar *const out = --passes % 2 ? solver->relay : to;
      links.length = 0;
      add_input(add_level(&links, 0), from, 1);
      for (int k = 0; k < steps_in_a_pass && step < steps.count; ++k, ++step)
        link_micro_map(&links, &map, problem, k ? NULL : from, Q, steps.s + (double)step * steps.h);
      evaluate(solver, part, &links, out);
      from = out;
    }
  }
}

/* out = sum_k weight[k] input[k], over n components. */
static void sum_inputs(const horner_level *at, const scalar *const *input, size_t n,
                       scalar *restrict out) {
  for (int k = 0; k < at->count; ++k) {
    const scalar *const x = input[k];
    const real weight = at->weight[k];
    for (size_t i = 0; i < n; ++i)
      out[i] = k ? out[i] + weight * x[i] : weight * x[i];
  }
}
