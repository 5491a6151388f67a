/* @gives in_packs more_of pack_at put_pack */
/* ---- Transforms: packs, and moves among their lanes ---- */

/* For what is quick only once its constant arguments are known. */
#if REGISTER_DOUBLES > 1 && defined(__OPTIMIZE__)
#define EXPANDED __attribute__((always_inline))
#else
#define EXPANDED
#endif

typedef struct {
  pack re, im;
} complex_pack;

static inline size_t in_packs(size_t count) {
  return (count + PACK - 1) / PACK * PACK;
}

static inline size_t fewer_of(size_t a, size_t b) {
  return a < b ? a : b;
}

static inline size_t more_of(size_t a, size_t b) {
  return a > b ? a : b;
}

static inline pack pack_at(const real *x) {
  return *(const pack *)x;
}

static inline void put_pack(real *x, pack value) {
  *(pack *)x = value;
}

static inline complex_pack strip_at(strip x, size_t j) {
  return (complex_pack){pack_at(x.re + j * x.step), pack_at(x.im + j * x.step)};
}

static inline void put_strip(strip x, size_t j, complex_pack z) {
  put_pack(x.re + j * x.step, z.re);
  put_pack(x.im + j * x.step, z.im);
}

/* With its parts exchanged on both sides, a transform is its own inverse. */
static inline strip facing(strip x, int is_back) {
  return is_back ? (strip){x.im, x.re, x.step} : x;
}

static inline strip bench_strip(workbench bench, size_t k) {
  return (strip){bench.start + 2 * k * bench.room, bench.start + (2 * k + 1) * bench.room, PACK};
}

static inline void clear_between(strip x, size_t first, size_t end) {
  memset(x.re + first, 0, (end - first) * sizeof(real));
  memset(x.im + first, 0, (end - first) * sizeof(real));
}

/* Butterflies visit a line in an order that no processor foresees. */
static inline void fetch_ahead(const real *x, size_t count) {
#if REGISTER_DOUBLES > 1
  UNROLLED
  for (size_t i = 0; i < count; i += CACHE_LINE / sizeof(real))
    __builtin_prefetch(x + i, 0, 2);
#else
  (void)x, (void)count;
#endif
}

static inline complex_pack pack_sum(complex_pack a, complex_pack b) {
  return (complex_pack){a.re + b.re, a.im + b.im};
}

static inline complex_pack pack_less(complex_pack a, complex_pack b) {
  return (complex_pack){a.re - b.re, a.im - b.im};
}

static inline complex_pack pack_product(complex_pack a, complex_pack b) {
  return (complex_pack){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* (re + i im) z */
static inline complex_pack turned_by(complex_pack z, real re, real im) {
  return (complex_pack){re * z.re - im * z.im, re * z.im + im * z.re};
}

/* -i z */
static inline complex_pack quarter_turned(complex_pack z) {
  return (complex_pack){z.im, -z.re};
}

/* Lane k of SHUFFLED(a, b, f, d) is lane f(k, d) of a and b, laid end to end. */
#define LANES_2(f, k, d) f(k, d), f((k) + 1, d)
#define LANES_4(f, k, d) LANES_2(f, k, d), LANES_2(f, (k) + 2, d)
#define LANES_8(f, k, d) LANES_4(f, k, d), LANES_4(f, (k) + 4, d)
#if PACK_LANES == 16
#define EACH_LANE(f, d) LANES_8(f, 0, d), LANES_8(f, 8, d)
#elif PACK_LANES == 8
#define EACH_LANE(f, d) LANES_8(f, 0, d)
#elif PACK_LANES == 4
#define EACH_LANE(f, d) LANES_4(f, 0, d)
#else
#define EACH_LANE(f, d) LANES_2(f, 0, d)
#endif
#if PACK_LANES == 1
#define SHUFFLED(a, b, f, d) (f(0, d) ? (b) : (a))
#elif defined(__clang__)
#define SHUFFLED(a, b, f, d) __builtin_shufflevector(a, b, EACH_LANE(f, d))
#else
#if WITH_FLOAT
typedef int32_t lane_numbers VECTOR_OF(REGISTER_BYTES);
#else
typedef int64_t lane_numbers VECTOR_OF(REGISTER_BYTES);
#endif
#define SHUFFLED(a, b, f, d) __builtin_shuffle(a, b, (lane_numbers){EACH_LANE(f, d)})
#endif
#define BACKWARDS(k, d) (PACK - 1 - (k))
#define ALTERNATE(k, d) (2 * (k) + (d))
#define MERGED(k, d) (((k) + (d)*PACK) / 2 + ((k) + (d)*PACK) % 2 * PACK)
#define LOW_BLOCKS(k, d) ((k) + (k) / (d) % 2 * (PACK - (d)))
#define HIGH_BLOCKS(k, d) (LOW_BLOCKS(k, d) + (d))

static inline pack reversed(pack x) {
#if PACK_LANES > 1
  x = SHUFFLED(x, x, BACKWARDS, 0);
#endif
  return x;
}

/* Exchanges the blocks of d by d that lie off the diagonal. */
#define EXCHANGE_BLOCKS(tile, d)                                                                   \
  UNROLLED for (int pair = 0; pair < PACK / 2; ++pair) {                                           \
    const int row = pair + pair / (d) * (d);                                                       \
    const pack upper = (tile)[row], lower = (tile)[row + (d)];                                     \
    (tile)[row] = SHUFFLED(upper, lower, LOW_BLOCKS, d);                                           \
    (tile)[row + (d)] = SHUFFLED(upper, lower, HIGH_BLOCKS, d);                                    \
  }

static inline EXPANDED void transpose(pack *tile) {
  (void)tile;
#if PACK_LANES > 1
  EXCHANGE_BLOCKS(tile, 1)
#endif
#if PACK_LANES > 2
  EXCHANGE_BLOCKS(tile, 2)
#endif
#if PACK_LANES > 4
  EXCHANGE_BLOCKS(tile, 4)
#endif
#if PACK_LANES > 8
  EXCHANGE_BLOCKS(tile, 8)
#endif
}

/* Reads `count` packs, with zeros for the rest, and transposes them. */
static inline EXPANDED void load_tile(const real *from, size_t step, size_t count, pack *tile) {
  UNROLLED
  for (size_t k = 0; k < PACK; ++k)
    tile[k] = k < count ? pack_at(from + k * step) : (pack){0};
  transpose(tile);
}

static inline EXPANDED void store_tile(const pack *tile, size_t count, real *to, size_t step) {
  UNROLLED
  for (size_t k = 0; k < PACK; ++k)
    if (k < count)
      put_pack(to + k * step, tile[k]);
}
