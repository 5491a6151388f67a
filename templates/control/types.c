/* ---- The step controller ----
 *
 * It picks the length of each adaptive step from the errors of those before, and sees no state and
 * no solver. A `figure` is a number for each run that it serves: one, or a batch's lanes. So it has
 * no branch on a figure, but choose(); and a `truth` is joined by & and |, and denied by == 0. */

/* The three estimates of one step, in tolerances. */
typedef struct {
  figure embedded, mismatch, blind;
} step_error;

/* A step, as it is tried. */
typedef struct {
  figure length;
  truth lands;    /* on the end of the call, or on a stop */
  truth is_asked; /* it lands or an option gives its length, so it may not be rounded to a rung */
} step_choice;

typedef struct {
  figure step;       /* the length to try next; 0 before the first is chosen */
  figure age;        /* the time since the run began, or since a stop */
  figure lag;        /* of t behind the sum of the steps, which a late clock would round away */
  figure log_error;  /* log2 of the last accepted error estimate */
  figure log_ideal;  /* log2 of the length at which that step would just have passed */
  figure rejections; /* of the step in hand */
  truth is_first;    /* no earlier step vouches for it */

  truth saw_nothing;   /* the last forcing met N exactly, which says nothing of what is to come */
  truth has_acted;     /* N has limited a step */
  figure watched_turn; /* radians of L since N gave cause to watch an orbit */
  figure lull;         /* the time since N last limited a step */
  figure lull_step;    /* the longest step meanwhile */
  figure blind_rate; /* of estimate 3 in the last try, for its length and as if it were the first */
  figure blind_steps; /* that have spent the tolerance on an unresolved N */
} controller;
