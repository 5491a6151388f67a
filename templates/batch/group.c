/* ---- A group: the members that share the lanes ----
 *
 * All is worked out in double, and a complex component is two real ones. Counts and flags are
 * doubles too, so that they can be chosen and added lane by lane. */

/* @tuned few_matrix_entries */
enum { GROUPS_IN_TURN = (int)MATRIX_ENTRIES <= (int)FEW_MATRIX_ENTRIES ? 4 : 2 };

/* A function of L, without the zeros that all of those share. */
typedef lane_real lane_matrix[MATRIX_ENTRIES];

typedef struct {
  /* From the start of each leg's fast problem to the leg's end, for u and each power of s. */
  lane_matrix maps[BATCH_LEGS][FORCING_TERMS + 1];
  lane_matrix L;
  lane_real log_rate; /* log2 of a bound on how fast L's powers grow */
  /* @constants */
  lane_real u[REALS], slow[REALS], trial[REALS], embedded[REALS], witness[REALS];
  lane_real forcing[FORCING_TERMS][REALS];

  lane_real busy;             /* 1 where a lane has a member */
  lane_real due;              /* 1 where it has reached `end`, or else -1 where it is stuck */
  lane_real rests;            /* 1 where it began with a component at rest */
  lane_real t, H, end;        /* `end` is the next stop, or t_end */
  lane_real earliest, latest; /* for N */
  lane_real calling, fault;   /* where N is wanted, and the gravest status that it has returned */
  lane_real steps, rejected, calls;

  lane_real taken, count, t_first, t_last, rest; /* of equal steps */

  controller_in_lanes control; /* and the rest, of adaptive steps */
  step_choice_in_lanes step;
  step_error_in_lanes error;
  lane_real is_new, next_slow[REALS];
  outlook ahead[BATCH_WIDTH];

  size_t member[BATCH_WIDTH], rows[BATCH_WIDTH]; /* `rows` counts those that are written */
  const formula_inputs *inputs[BATCH_WIDTH];
  int busy_count;
  int has_due_lane, has_new_L, has_new_H, has_new_member;
} lane_group;

static inline void copy_lanes(lane_real *restrict to, const lane_real *restrict from) {
  for (int i = 0; i < REALS; ++i)
    to[i] = from[i];
}
