/* ---- Doubling: exact solves of a small L that changes at every step ----
 *
 * With Z = H L, level j is what a fast problem does over h = 2^-j in s. Under the forcing
 * sum_k q_k x^k, where x runs from 0 to 1 over h, y gains change y + h H sum_k response[k] q_k.
 * Taylor's series gives the deepest level, and each level gives the one above it. So one chain
 * serves all fast problems of a step, at any node and at any output time. */

#if WITH_COMPLEX
typedef wide pack;
#else
/* As much of a vector as one register holds: the largest power of two that divides both. */
enum { PACK_SIZE = (COLUMN_HEIGHT | REGISTER_DOUBLES) & -(COLUMN_HEIGHT | REGISTER_DOUBLES) };
typedef wide pack VECTOR_OF(PACK_SIZE * sizeof(wide));
#endif
enum { PACKS = COLUMN_HEIGHT / (sizeof(pack) / sizeof(wide)) };

typedef union {
  wide at[COLUMN_HEIGHT];
  pack packs[PACKS];
} small_vector;

typedef struct {
  small_vector of[DIMENSION];
} small_matrix;

/* With no I in `change`, a slow mode keeps its digits however stiff the others are. */
typedef struct {
  small_matrix change;                  /* exp(h Z) - I */
  small_matrix response[FORCING_TERMS]; /* k! phi_(k + 1)(h Z) */
} chain_level;

/* To take the top level four times costs less than two more levels. No node has bits below the
 * kept levels; deeper ones take turns in two more places. */
enum { TOP_LEVEL = 2, KEPT_LEVELS = 56 };

typedef struct {
  small_matrix L;
  chain_level levels[KEPT_LEVELS + 2];
  double reach; /* bounds how fast the powers of Z grow */
  double H;
  int depth;
} level_chain;

typedef struct {
  double length; /* in s, from the stop before */
  scalar *y;     /* NULL if the last stop is not wanted */
} chain_stop;
