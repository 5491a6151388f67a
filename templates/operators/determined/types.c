/* ---- Fields that a linear equation determines ---- */

/* A coefficient times the field at a neighbour. */
typedef struct {
  int offset[3];
  size_t stride[3]; /* in the coefficient's table; 0 where it does not vary */
  const scalar *coefficient;
} operator_term;

/* Waves take some axes apart, and leave a banded block of unknowns for each wave. */
typedef struct {
  int field, is_waved[3];
  size_t stride[3], block; /* among the unknowns */
  size_t reach, upper;     /* of the band, and of U once rows have been exchanged */
  int is_floating;         /* the equation leaves a constant open */
  int is_singular;         /* it leaves more open */
  double largest_source;   /* so far, as a mean modulus */
  real *waves[3];          /* an orthogonal matrix, and then its transpose */
  wide *band, *unknowns;
  wide *response; /* of a floating field's first block to a constant source */
  size_t *pivots;
  scalar *values, *spare; /* the first holds the source, and then the field */
} determined_field;
