/* ---- Rational: the approximants ----
 *
 * exp(x) is close to the sum of weight / (place - x) over some poles and their conjugates, for x in
 * a region that opens to the left. Dividing each weight by place^k gives phi_k with the same poles
 * (Schmelzer and Trefethen, ETNA 29, 2007), so a whole fast problem is one linear system a pole.
 *
 * Each set is a fit to exp on the edge of its region, in extended precision. Vector fitting
 * (Gustavsen and Semlyen, 1999) moves the poles, and Lawson's reweighting levels the error. Points
 * on |x| = 0.3 count 3 times and x = 0 counts 90 times, which keeps the phi_k accurate. A small
 * penalty on the weights limits the cancellation in the sum. */

typedef struct {
  double place[2], weight[2]; /* real and imaginary parts */
} pole;

static const pole COARSE_POLES[] = {
    {.place = {5.081401596405151, 1.284448201795162},
     .weight = {8.189250106855043, 66.21866024549803}},
    {.place = {4.206436943800894, 3.8593101148925135},
     .weight = {-11.292671863708557, -29.081599388774936}},
    {.place = {2.2718604380712515, 6.483750962288007},
     .weight = {3.2612787848883356, 4.746232850287175}},
    {.place = {-1.2863103528124844, 9.30774546092917},
     .weight = {-0.15801224975704245, -0.19576502375322713}},
};

static const pole FINE_POLES[] = {
    {.place = {6.768566433963703, 0.6160422944755919},
     .weight = {240.58084540061134, 53.14228682645007}},
    {.place = {6.961676141617276, 2.822421985414832},
     .weight = {-393.931539385189, 81.47796799528784}},
    {.place = {6.36072945770232, 5.233013925905111},
     .weight = {184.0770020372392, -153.11713971734386}},
    {.place = {5.1550742964722085, 7.694395381539254},
     .weight = {-30.215009411271204, 74.3793505141089}},
    {.place = {3.316777954237161, 10.216409122350836},
     .weight = {-1.0741949338783232, -14.732834359292111}},
    {.place = {0.7306178300617449, 12.830483916167001},
     .weight = {0.5930836639014608, 1.1963595944266971}},
    {.place = {-2.855832896506537, 15.603374792922702},
     .weight = {-0.03039156289031487, -0.035837500033149894}},
    {.place = {-8.112777624123126, 18.718836221140347},
     .weight = {0.00020419140328957155, 0.0002927720843189576}},
};

static const pole WIDE_POLES[] = {
    {.place = {7.103246862330634, 1.024618781979053},
     .weight = {16.649688256623037, 311.1057804326336}},
    {.place = {7.128508300661593, 2.308994475783821},
     .weight = {-220.76892329341035, 347.35894943911006}},
    {.place = {6.870995907599132, 3.9260265437380784},
     .weight = {-144.97259125381274, -109.79582883014702}},
    {.place = {7.12687072268298, 5.914473124348005},
     .weight = {469.6124937336619, -60.07854112868045}},
    {.place = {6.931385182567095, 7.517699939691605},
     .weight = {199.24468564371313, 228.27092021987724}},
    {.place = {7.364308748884783, 10.227169106562114},
     .weight = {-528.5679562088688, -582.725889435088}},
    {.place = {6.937142910484141, 13.449811411484164},
     .weight = {254.39168817220425, 490.81071814319887}},
    {.place = {6.01860902494745, 16.817252646152582},
     .weight = {-34.321969059737384, -233.9020532931851}},
    {.place = {4.709412351922348, 20.322358496521133},
     .weight = {-20.030525968389316, 65.45190524691726}},
    {.place = {3.041565829581783, 23.974977150290904},
     .weight = {10.619263717023264, -8.92194545570243}},
    {.place = {1.0191368205744429, 27.791420499234015},
     .weight = {-1.9765381884918924, -0.060871400656071634}},
    {.place = {-1.3747697430414207, 31.795199055538863},
     .weight = {0.11497751694888064, 0.15809294913207797}},
    {.place = {-4.182144306933432, 36.021476618340714},
     .weight = {0.006208717388668938, -0.011304879120352383}},
    {.place = {-7.4868627068446045, 40.527724878646566},
     .weight = {-0.0004955905915324306, -0.00017705278738975425}},
    {.place = {-11.465847649942168, 45.42267632209174},
     .weight = {-6.202746146213803e-06, 9.483998334304052e-06}},
    {.place = {-16.60846510677451, 50.980581250238316},
     .weight = {5.693051604606378e-09, 8.432795828162298e-08}},
};

/* A region is Re x <= MOST_GROWTH and |Im x| <= height + slope (MOST_GROWTH - Re x). */
#define MOST_GROWTH 1.0

typedef struct {
  double height, slope;
} pole_region;

enum { NARROW_REGION, WIDE_REGION, REGION_COUNT };

static const pole_region REGIONS[REGION_COUNT] = {{.height = 1, .slope = 0.2},
                                                  {.height = 2, .slope = 2}};

typedef struct {
  const pole *poles;
  int count, region;
  double error; /* in exp, and in max(1, |x|) phi_k for k up to 2; it triples with each further k */
} pole_set;

enum { COARSE_SET, FINE_SET, WIDE_SET };
enum { FINE_POLE_COUNT = 8, MOST_POLES = 16 };

static const pole_set POLE_SETS[] = {
    {.poles = COARSE_POLES, .count = 4, .region = NARROW_REGION, .error = 5e-7},
    {.poles = FINE_POLES, .count = FINE_POLE_COUNT, .region = NARROW_REGION, .error = 4e-13},
    {.poles = WIDE_POLES, .count = MOST_POLES, .region = WIDE_REGION, .error = 5e-12},
};
