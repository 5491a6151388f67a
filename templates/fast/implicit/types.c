/* ---- Implicit solves ---- */

/* The weights of two estimates of the error. */
#define EMBEDDED_SHARE 0.25
#define LAST_TERM_SHARE 0.5

typedef struct {
  double tau;                /* gamma H in the factors; NaN if there are none */
  double rest_rate;          /* at which `rest` fades within the step in hand */
  int knows_L;               /* it has been taken in since it last changed */
  scalar *terms[MOST_TERMS]; /* of the series of the last fast problem */
  scalar *rest;              /* what they leave of its start */
  scalar *slope;             /* L u, if the fast problems start from u */
  scalar *inside;            /* the vector within a step */
} implicit_state;
