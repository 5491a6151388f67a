int merk_observables(merk_solver *solver, double t, const merk_scalar *u, merk_scalar *out) {
  if (!solver || !u || !out || u == out)
    return MERK_ERROR_ARGUMENT;
  /* @observe */
  return MERK_OK;
}
