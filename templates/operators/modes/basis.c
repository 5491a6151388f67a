/* ---- Modes: the waves that L only scales ----
 *
 * A basis serves COUPLED_FIELDS fields of one shape, which L may mix. A field's modes lie in lines
 * along its last axis. A state's modes are scaled so that their plain sum gives its values. */

#if WITH_COMPLEX_MODES && !WITH_COMPLEX
#include <complex.h>
#undef I /* a real problem may use these names */
#undef complex
#endif
#include <fftw3.h>

#if WITH_FLOAT
#define FFTW(name) fftwf_##name
#else
#define FFTW(name) fftw_##name
#endif

#if WITH_COMPLEX_MODES && WITH_FLOAT
typedef float _Complex mode;
#elif WITH_COMPLEX_MODES
typedef double _Complex mode;
#else
typedef real mode;
#endif
#if WITH_COMPLEX_SYMBOL
typedef double _Complex symbol_entry; /* of the matrix by which L multiplies one mode */
#else
typedef double symbol_entry; /* of the matrix by which L multiplies one mode */
#endif

#define HALF_TURN 3.14159265358979323846

/* The waves along one axis of n points. Wave k turns by pi (k + shift) / (n + extra) from point to
 * point between walls, and by 2 pi k / n on a periodic axis. */
typedef struct {
  int has_walls;
  int sign; /* of the mirror image at both, if they are alike and lie half a cell out; or else */
  FFTW(r2r_kind) forward, backward;
  double shift, extra;
} wave_family;

typedef struct {
  wave_family waves;
  size_t points, modes;
  size_t pitch; /* from one line of modes along this axis to the next */
  FFTW(plan) forward, backward;
  real *twiddles; /* for cosines, or for real lines that go through plans of half their length */
} basis_axis;

typedef struct {
  int axis_count;
  basis_axis axes[3];
  size_t first_point, points;     /* where its first field is in u, and how long each one is */
  size_t first_mode, field_modes; /* the same in a vector of modes */
  size_t lines, length, pitch;    /* of a field's modes */
  size_t distinct;                /* from here on, mode i of a line is like mode length - i */
  size_t plane, first_plane;      /* `distinct` in whole vectors, and its sum over earlier lines */
  double scale;                   /* that undoes a transform there and back */
} basis;

/* @bases */
