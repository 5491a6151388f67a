/* @gives copy_vector */
static inline void copy_vector(const merk_solver *solver, scalar *to, const scalar *from) {
  memcpy(to, from, extent_of(solver) * sizeof(scalar));
}
