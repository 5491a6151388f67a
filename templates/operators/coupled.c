/* ---- L: coupled fields, entry by entry ---- */

/* @scratch skew: sums */

/* Adds to the rate of field `row` a coefficient times field `column` at a neighbour. */
typedef struct {
  int row, column, offset[3];
  size_t stride[3]; /* in the coefficient's table; 0 where it does not vary */
  const scalar *coefficient;
} coupled_term;

typedef struct {
  size_t point; /* that it reads, within its field */
  scalar value;
} coupled_entry;

static void list_terms(const merk_solver *solver, coupled_term *terms) {
  static const coupled_term shapes[COUPLED_TERMS] = {
      /* @terms */
  };
  const scalar *const coefficients[COUPLED_TERMS] = {
      /* @coefficients */
  };
  for (int k = 0; k < COUPLED_TERMS; ++k) {
    terms[k] = shapes[k];
    terms[k].coefficient = coefficients[k];
  }
}

static inline scalar coefficient_at(const coupled_term *term, mesh_point here) {
  const size_t *const at = here.along, *const stride = term->stride;
  return term->coefficient[at[0] * stride[0] + at[1] * stride[1] + at[2] * stride[2]];
}

static inline coupled_entry entry_of(const coupled_term *term, mesh_point here) {
  const int *const offset = term->offset;
  const point_image read = image_of(term->column, here, offset[0], offset[1], offset[2]);
  return (coupled_entry){(size_t)read.point, (real)read.sign * coefficient_at(term, here)};
}

/* ---- Bounds on its spectrum ---- */

/* Gershgorin's bound, with a scale for each field that tends to balance them. Unscaled, it would
 * give the square of the right bound for u' = v, v' = lap(u). */
static double coupled_radius(const coupled_term *terms) {
  double largest[COUPLED_TERMS] = {0}, scale[FIELDS], radius = HUGE_VAL;
  for (int k = 0; k < COUPLED_TERMS; ++k) {
    const coupled_term term = terms[k];
    const size_t count = 1 + term.stride[0] * (POINTS_X - 1) + term.stride[1] * (POINTS_Y - 1) +
                         term.stride[2] * (POINTS_Z - 1);
    for (size_t i = 0; i < count; ++i) {
      if (!is_finite(term.coefficient[i]))
        return HUGE_VAL;
      largest[k] = larger(largest[k], MODULUS((wide)term.coefficient[i]));
    }
  }
  for (int field = 0; field < FIELDS; ++field)
    scale[field] = 1;
  for (int pass = 0; pass < 8 && radius > 0; ++pass) {
    double sums[FIELDS] = {0}, most = 0;
    for (int k = 0; k < COUPLED_TERMS; ++k) {
      const coupled_term term = terms[k];
      sums[term.row] += largest[k] * scale[term.column] / scale[term.row];
      most = larger(most, sums[term.row]);
    }
    radius = smaller(radius, most);
    for (int field = 0; field < FIELDS && most > 0; ++field)
      scale[field] *= sqrt(1e-16 + sums[field] / most);
  }
  return radius;
}

/* The term that leads back from a neighbour, if there is one. Along an axis whose bit is set in
 * `reflected`, the way there passed a wall, and so does the way back. */
static coupled_term term_back(const coupled_term *terms, const coupled_term *term,
                              unsigned reflected) {
  for (int k = 0; k < COUPLED_TERMS; ++k) {
    const coupled_term back = terms[k];
    int matches = back.row == term->column && back.column == term->row;
    for (unsigned axis = 0; axis < 3; ++axis)
      matches &= back.offset[axis] == (reflected >> axis & 1U ? 1 : -1) * term->offset[axis];
    if (matches)
      return back;
  }
  return (coupled_term){.coefficient = NULL};
}

/* Adds one term's share of the sums of |L - L*| / 2 along the rows. */
static void add_skew(const coupled_term *terms, const coupled_term *term, scalar *sums) {
  coupled_term backs[8];
  for (unsigned reflected = 0; reflected < 8; ++reflected)
    backs[reflected] = term_back(terms, term, reflected);
  for (size_t point = 0; point < POINTS; ++point) {
    const mesh_point here = mesh_point_at(point);
    mesh_point there = here;
    unsigned reflected = 0;
    for (unsigned axis = 0; axis < 3; ++axis) {
      there.along[axis] += (size_t)term->offset[axis];
      if (there.along[axis] >= points_along((int)axis)) {
        there.along[axis] = (size_t)image_along(0, (int)axis, here, term->offset[axis]).point;
        reflected |= (unsigned)(ends_of(0, (int)axis).low != PERIODIC) << axis;
      }
    }
    const coupled_term *const back = &backs[reflected];
    wide forth = (wide)coefficient_at(term, here), mirrored = 0;
    if (reflected)
      forth = (wide)entry_of(term, here).value;
    if (back->coefficient)
      mirrored = (wide)(reflected ? entry_of(back, there).value : coefficient_at(back, there));
    const real half = (real)(MODULUS(forth - CONJUGATE(mirrored)) / 2);
    sums[(size_t)term->row * POINTS + point] += half;
    if (!back->coefficient)
      sums[(size_t)term->column * POINTS + entry_of(term, here).point] += half;
  }
}

static spectrum coupled_spectrum(merk_solver *solver) {
  coupled_term terms[COUPLED_TERMS];
  list_terms(solver, terms);
  spectrum bounds = {.radius = coupled_radius(terms)};
  /* Bendixson: the imaginary parts are within the norm of the skew part. */
  scalar *const sums = solver->skew.sums;
  clear_state(solver, sums);
  for (int k = 0; k < COUPLED_TERMS; ++k)
    add_skew(terms, &terms[k], sums);
  for (size_t i = 0; i < (size_t)FIELDS * POINTS; ++i)
    bounds.imaginary = larger(bounds.imaginary, magnitude(sums[i]));
  bounds.frequency = bounds.imaginary = smaller(bounds.imaginary, bounds.radius);
  return bounds;
}
