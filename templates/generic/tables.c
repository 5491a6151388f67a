/* @gives find_method find_inner */
/* ---- Methods and tableaux as tables. Stages count from 0 here, and stage 0 is u. ---- */

typedef struct {
  const char *name;
  inner_method traits;
  const double *a, *b, *c; /* a by rows */
} tableau;

typedef struct {
  double node;
  int problem; /* that reaches it, from 1 ... */
  int stop;    /* ... at this one of its stops */
} slow_stage;

typedef struct {
  int start;                /* the stage whose value it starts from */
  int terms;                /* coefficients in its forcing */
  int first_leg, leg_count; /* with no legs it is a jump, by H times its forcing */
  int embeds;               /* carried on to s = 1, it gives the embedded solution */
  int witnesses;            /* it serves only to call N for the witness */
  int piece;                /* its place in the trajectory, or -1 */
  const double *weights;    /* for each coefficient, of N and of each D */
} fast_problem;

typedef struct {
  const char *name;
  const char *default_inner[2];
  int stage_count, problem_count;
  const slow_stage *stages;
  const fast_problem *problems;
  method_traits traits;
  subcycling outline;            /* without its inner methods */
  int witness_problem;           /* the witness is made before this problem, ... */
  const double *witness_weights; /* ... from N and the D's; or NULL */
} method_table;

/* Each pointer to scalars is a list of state vectors, `stride` apart. */
typedef struct {
  const method_table *method;
  const tableau *inner[2];
  size_t stride;
  scalar *values, *slow; /* for each stage: U, and N or D */
  scalar *forcing;       /* FORCING_TERMS for each piece, and as many for the other problems */
  scalar *slopes, *argument;
} generic_work;

/* @tables */

static const method_table *find_method(const char *name) {
  for (size_t k = 0; name && k < sizeof METHODS / sizeof *METHODS; ++k)
    if (strcmp(name, METHODS[k].name) == 0)
      return &METHODS[k];
  return NULL;
}

static const tableau *find_inner(const merk_options *options, int role) {
  const char *name = role == FOR_FINAL ? options->final_inner : options->stage_inner;
  if (!name)
    name = find_method(options->method)->default_inner[role];
  for (size_t k = 0; k < sizeof TABLEAUX / sizeof *TABLEAUX; ++k)
    if (strcmp(name, TABLEAUX[k].name) == 0)
      return &TABLEAUX[k];
  return NULL;
}

static subcycling subcycling_for(const merk_options *options) {
  subcycling method = find_method(options->method)->outline;
  for (int role = FOR_STAGES; role <= FOR_FINAL; ++role)
    method.inner[role] = find_inner(options, role)->traits;
  return method;
}
