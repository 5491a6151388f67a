static int merk_slow_body(double t, const scalar *u, scalar *out, size_t n,
                          const merk_options *options);
