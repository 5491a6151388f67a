/* ---- Band: L ---- */

enum { BAND_WIDTH = 2 * BAND_REACH + 1 };

/* L, with its rows in the order that makes it narrow. */
typedef struct {
  /* BAND_WIDTH for each row. The middle one is the sum of the row, and not the diagonal entry: in a
   * stiff diffusion that entry has no digits left for the small sum, which sets the slow modes. */
  wide *entries;
  size_t *component, *row; /* of u that each row stands for, and the reverse, if they differ */
  unsigned char *repeats;  /* whether a row equals the one BAND_PERIOD before it */
  size_t repeating;        /* rows that do */
  double norm;             /* the largest sum of moduli in a row */
  double cancelling;       /* the same, among rows that are not like a diffusion's */
  wide *lost;              /* what rounding took from the sum of each row, while L is read */
} band_matrix;
