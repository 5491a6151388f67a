/* ---- What the formulas say of N's course in time ---- */

#if WITH_TABLES
typedef merk_options formula_inputs;
#define INPUTS_OF(options) (options)
#elif WITH_PARAMETERS
typedef merk_parameters formula_inputs;
#define INPUTS_OF(options) (&(options)->parameters)
#else
typedef void formula_inputs;
#define INPUTS_OF(options) NULL
#endif

enum { WIDEST_JUMP = 64 }; /* margins of time, over which rounding may keep a switch undecided */

/* Beside an s, from 0 to 1: what a search for a pulse can find. */
enum { NO_PULSE = -1, STEP_TOO_LONG = -2 };

/* A step that has been computed. Without a `path`, nothing is known of the states inside it. */
typedef struct {
  const formula_inputs *parameters;
  double t, H, earliest, latest;
  const scalar *u, *next;
  merk_solver *solver;
  trajectory *path;
} step_in_view;

/* How far the parts of N without states are known to be plain. It starts as zeros. */
typedef struct {
  double plain_until;
  double steps; /* that the next look ahead spans */
} outlook;
