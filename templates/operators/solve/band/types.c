/* ---- Band: the factors for complex shifts ---- */

/* One row of the factors of shift / tau - L, over its pivot. The outermost entries are L's own. */
typedef struct {
  per_shift entry[2 * BAND_REACH - 1]; /* with the pivot's inverse in the middle */
} factor_row;

typedef struct {
  double tau;       /* 0 if it holds nothing */
  factor_row *rows; /* the distinct ones */
  size_t *index;    /* of each row among them */
} factorisation;
