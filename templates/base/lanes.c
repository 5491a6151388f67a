/* ---- Vector registers ----
 *
 * `typedef double name VECTOR_OF(REGISTER_BYTES);` fills a register where the compiler has the
 * vector extensions of GCC. Elsewhere, or with MERK_PORTABLE, it is one number, and the same code
 * is plain C99. A type that is laid over an array of numbers also needs OVERLAID(its alignment). */

#if !defined(__GNUC__) || defined(__TINYC__) || defined(MERK_PORTABLE)
#define REGISTER_DOUBLES 1
#elif defined(__AVX512F__)
#define REGISTER_DOUBLES 8
#elif defined(__AVX__)
#define REGISTER_DOUBLES 4
#else
#define REGISTER_DOUBLES 2
#endif
enum { REGISTER_BYTES = REGISTER_DOUBLES * sizeof(double) };

#if REGISTER_DOUBLES > 1
#define VECTOR_OF(bytes) __attribute__((vector_size(bytes)))
#define OVERLAID(alignment) __attribute__((aligned(alignment), may_alias))
#define IN_LANE(x, lane) ((x)[lane])
#else
#define VECTOR_OF(bytes)
#define OVERLAID(alignment)
#define IN_LANE(x, lane) (*((void)(lane), &(x)))
#endif

/* Stands before a short loop whose arrays should stay in registers. */
#if defined(__clang__)
#define UNROLLED _Pragma("unroll 8")
#elif defined(__GNUC__) && __GNUC__ >= 8
#define UNROLLED _Pragma("GCC unroll 8")
#else
#define UNROLLED
#endif
