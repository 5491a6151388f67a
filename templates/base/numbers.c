/* ---- Numbers ---- */

typedef merk_scalar scalar; /* a component of the state, or an entry of L */
#if WITH_FLOAT
typedef float real;  /* a coefficient that multiplies one */
typedef double wide; /* an entry of L during set-up */
#define REAL_EPSILON FLT_EPSILON
#define REAL_MIN FLT_MIN
#define REAL_MAX FLT_MAX
#define DEFAULT_RTOL 1e-4
#define DEFAULT_ATOL 1e-6
#else
typedef double real; /* a coefficient that multiplies one */
typedef scalar wide; /* an entry of L during set-up */
#define REAL_EPSILON DBL_EPSILON
#define REAL_MIN DBL_MIN
#define REAL_MAX DBL_MAX
#define DEFAULT_RTOL 1e-6
#define DEFAULT_ATOL 1e-9
#endif

#if WITH_COMPLEX
#define MODULUS(z) cabs(z)
#define CONJUGATE(z) conj(z)
#else
#define MODULUS(x) fabs(x)
#define CONJUGATE(x) (x)
#endif
#if WITH_THREADS

/* Work is split in ways that do not depend on the number of threads, so neither do the bits. */
#ifdef _OPENMP
#define OPENMP(directive) _Pragma(#directive)
#define THREAD_LIMIT() omp_get_max_threads()
#define THREAD_NUMBER() omp_get_thread_num()
#else
#define OPENMP(directive)
#define THREAD_LIMIT() 1
#define THREAD_NUMBER() 0
#endif
#else
#define THREAD_LIMIT() 1
#endif
