/* A tableau on a linear problem: of[j][e] = b^T A^j c^e. Its stability polynomial is
 * R(z) = 1 + sum_j of[j][0] z^(j + 1), and a forcing tau^e adds of[j][e] h^(e + 1) (h L)^j. */
typedef struct {
  int degree;
  double of[POWERS][FORCING_TERMS];
} moments;
