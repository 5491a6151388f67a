/* ---- Transforms: their types ----
 *
 * Neighbouring lines lie in the lanes of a pack, with real and imaginary parts apart, so that every
 * butterfly is plain arithmetic on vectors. */

#if WITH_FLOAT
#define PACK_LANES (REGISTER_DOUBLES > 1 ? 2 * REGISTER_DOUBLES : 1)
#else
#define PACK_LANES REGISTER_DOUBLES
#endif
enum { PACK = PACK_LANES };
typedef real pack VECTOR_OF(REGISTER_BYTES) OVERLAID(sizeof(real));

/* Complex packs in memory: number j is at re + j step and im + j step. */
typedef struct {
  real *re, *im;
  size_t step;
} strip;

/* The passes that transform a length whose factors are all among the radices. */
typedef struct {
  size_t n;
  int count;
  unsigned char radices[8 * sizeof(size_t)];
  real *twiddles;
  size_t *order; /* where the last pass finds the block that gives output k */
} radix_plan;

/* The transform of any length: of a line in each lane, or of one flat line along the lanes. */
typedef struct {
  size_t n, length; /* the second is longer where a convolution stands in */
  size_t room;      /* reals in each part of a strip that it works in */
  int is_flat;
  radix_plan down, across; /* a flat line is a matrix; others have only `down` */
  strip turns, columns[2];
  strip chirp, filter;
} dft_plan;

/* Between walls, wave k at point j is the cosine or sine of
 * pi (k + first / 2) (j + start / 2) / (n + extra). On a periodic axis these are all 0. */
typedef struct {
  int has_walls, is_sine, first, start, extra;
} wave_family;

typedef struct {
  wave_family waves;
  size_t points, modes;
  size_t period; /* of the sequence that is transformed */
  dft_plan dft;
  strip phases; /* of each wave between walls */
  strip halves; /* for a flat real line that goes as a complex one of half the length */
} basis_axis;

/* A field's modes lie in lines, each with a plane of real parts and, if MODE_PARTS is 2, one of
 * imaginary parts. A grid's lines run along its last axis, with neighbouring kx in the lanes. */
typedef struct {
  int axis_count;
  basis_axis axes[3];
  size_t points, field_modes;     /* a field's length at the points, and in reals of its modes */
  size_t lines, length, pitch;    /* modes in a line, and reals from plane to plane */
  size_t slabs, sheets;           /* between two passes: complex packs along kx, and points in z */
  size_t slab_step, sheet_step;   /* in reals */
  double scale;                   /* that undoes a transform there and back */
  size_t first_point, first_mode; /* where its first field is in u, and in a vector of modes */
  size_t distinct;                /* from here on, a line's symbol is its own mirror image */
  size_t plane, first_plane;      /* `distinct` in whole vectors, and its sum over earlier lines */
} basis;

/* Three strips for one thread to work in. */
typedef struct {
  real *start;
  size_t room;
} workbench;
enum { BENCH_PARTS = 6 };

#if WITH_COMPLEX_MODES
enum { MODE_PARTS = 2 };
#else
enum { MODE_PARTS = 1 };
#endif
#if WITH_COMPLEX
enum { SCALAR_PARTS = 2 };
#else
enum { SCALAR_PARTS = 1 };
#endif

#define HALF_TURN 3.14159265358979323846
