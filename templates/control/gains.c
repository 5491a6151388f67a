/* ---- Control: its constants ---- */

#define LOG_SAFETY (-0.15)
#define LOG_MOST_GROWTH 2.97
#define LOG_MOST_SHRINKING (-2.5)
#define LOG_LEAST_ERROR (-13.0)
#define MEMORY_GAIN 0.2 /* of the last error, against 1 for a plain I controller */
#define STRETCH 1.05    /* of a step, to land */

#define MISMATCH_WEIGHT (1.0 / 6)
#define MISMATCH_NOISE (64 * REAL_EPSILON)
#define LEAST_TURN 0.03 /* radians of L in a step, below which N cannot turn with it */
#define LUCKY_FALL 8    /* of the blind part, from one try to the next, that may be mere luck */

#define WATCHED_TURN 8    /* radians of L for which an orbit is watched ... */
#define WATCHING_STEP 0.5 /* ... and those in one step meanwhile */
#define QUIET_ERROR 1e-4  /* tolerances, below which a step is part of a lull in N */
#define STEPS_IN_A_LULL 10

/* Steps in a simple ratio to the caller's times could meet a periodic N at one phase. */
#define OFF_BEAT 0.9060939428196817 /* e / 3 */

/* So could all nodes of a first step. It has further witnesses, at s that are no simple fractions.
 */
enum { FIRST_WITNESSES = 2 };
static const double OFF_BEAT_NODES[FIRST_WITNESSES] = {0.3819660112501051, 0.7071067811865475};

/* Before a first step, N is probed along an Euler step that changes u by this part of its size. */
#define PROBE_CHANGE (0.01 * OFF_BEAT)
