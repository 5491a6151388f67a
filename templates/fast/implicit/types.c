/* ---- Implicit solves ---- */

/* The weights of two estimates of the error. */
#define EMBEDDED_SHARE 0.25
#define LAST_TERM_SHARE 0.5

typedef struct {
  double tau;                /* gamma H in the factors; NaN if there are none */
  double rest_rate;          /* at which their miss of the start fades in a step */
  int knows_L;               /* it has been taken in since it last changed */
  scalar *terms[MOST_TERMS]; /* of the series of the last fast problem */
  scalar *rest;              /* -M times their sum so far */
  scalar *slope;             /* L u, if the fast problems start from u */
  scalar *inside;            /* the vector within a step */
} implicit_state;
