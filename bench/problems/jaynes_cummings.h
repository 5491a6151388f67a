/* jaynes_cummings.lua, by hand: L by its seven diagonals, with complex numbers as pairs. */
enum { PHOTONS = SIZE, LEVELS = 2 * PHOTONS, ENTRIES = LEVELS * LEVELS, DIMENSION = 2 * ENTRIES };

#define TIME_DEPENDENT
#define MATRIX_FREE

/* A diagonal is real or imaginary. Each entry is stored once for either part of the result. */
enum { DECAY, TURN, DRIVE, ROW_UP, ROW_DOWN, COLUMN_UP, COLUMN_DOWN, LEAK, EMISSION, TABLES };
SHARED double diagonals[TABLES][DIMENSION];

static inline void set_entry(int table, int i, double re, double im) {
  diagonals[table][2 * i] = re - im;
  diagonals[table][2 * i + 1] = re + im;
}

static inline void set_diagonals(int r, int c) {
  const double frequency = 8 * atan(1), coupling = 0.05 * frequency;
  const int i = r * LEVELS + c, p = r % PHOTONS, q = c % PHOTONS, a = r / PHOTONS, b = c / PHOTONS;
  const int has_room = p < PHOTONS - 1, other_has_room = q < PHOTONS - 1;
  set_entry(DECAY, i, -(0.005 * (p + q) + 0.05 * (a + b)) / 2, 0);
  set_entry(TURN, i, 0, -frequency * (p + a - q - b));
  set_entry(DRIVE, i, 0, a - b);
  set_entry(ROW_UP, i, 0, -coupling * sqrt(p) * !a);
  set_entry(ROW_DOWN, i, 0, -coupling * sqrt(p + 1) * a * has_room);
  set_entry(COLUMN_UP, i, 0, coupling * sqrt(q) * !b);
  set_entry(COLUMN_DOWN, i, 0, coupling * sqrt(q + 1) * b * other_has_room);
  set_entry(LEAK, i, 0.005 * sqrt((p + 1) * (q + 1)) * has_room * other_has_room, 0);
  set_entry(EMISSION, i, 0.05 * !a * !b, 0);
}

/* The atom is excited, and the light is in the coherent state of amplitude 1.2. */
static inline void set_initial(double *u) {
  double amplitudes[LEVELS] = {0};
  amplitudes[PHOTONS] = exp(-0.72);
  for (int p = 1; p < PHOTONS; ++p)
    amplitudes[PHOTONS + p] = amplitudes[PHOTONS + p - 1] * 1.2 / sqrt(p);
  for (int r = 0; r < LEVELS; ++r)
    for (int c = 0; c < LEVELS; ++c, u += 2) {
      set_diagonals(r, c);
      u[0] = amplitudes[r] * amplitudes[c];
      u[1] = 0;
    }
}

static inline void add_diagonal(int table, int offset, int is_imaginary, const double *RESTRICT u,
                                double *RESTRICT out) {
  const double *const entries = diagonals[table];
  const int shift = 2 * offset, end = DIMENSION - (shift > 0 ? shift : 0);
  for (int i = shift < 0 ? -shift : 0; i < end; i += 2) {
    out[i] += entries[i] * u[i + shift + is_imaginary];
    out[i + 1] += entries[i + 1] * u[i + shift + 1 - is_imaginary];
  }
}

static inline void slope_at(double t, const double *RESTRICT u, double *RESTRICT out) {
  const double drive = -0.1 * sin(t / 2);
  const double *const decay = diagonals[DECAY], *const turn = diagonals[TURN];
  for (int i = 0; i < DIMENSION; i += 2) {
    out[i] = decay[i] * u[i] + (turn[i] + drive * diagonals[DRIVE][i]) * u[i + 1];
    out[i + 1] = decay[i + 1] * u[i + 1] + (turn[i + 1] + drive * diagonals[DRIVE][i + 1]) * u[i];
  }
  add_diagonal(ROW_UP, (PHOTONS - 1) * LEVELS, 1, u, out);
  add_diagonal(ROW_DOWN, (1 - PHOTONS) * LEVELS, 1, u, out);
  add_diagonal(COLUMN_UP, PHOTONS - 1, 1, u, out);
  add_diagonal(COLUMN_DOWN, 1 - PHOTONS, 1, u, out);
  add_diagonal(LEAK, LEVELS + 1, 0, u, out);
  add_diagonal(EMISSION, PHOTONS * (LEVELS + 1), 0, u, out);
}

/* The equation is linear. */
static inline void jacobian_at(double t, const double *u, const double *RESTRICT v,
                               double *RESTRICT out) {
  (void)u;
  slope_at(t, v, out);
}
