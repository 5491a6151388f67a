// Two integrators in one C++ program: one with a lambda for N, and one on std::complex.
#include "phase.h"
#include "spring.h"

#include <array>
#include <cstdio>
#include <memory>
#include <stdexcept>

namespace {

void check(int status, const char *(*describe)(int)) {
  if (status < 0)
    throw std::runtime_error(describe(status));
}

// The spring's length at t = 1, from rest under a constant force.
double stretch(double force) {
  spring_options options = spring_default_options();
  options.rtol = 1e-9;
  options.user = &force;
  // A callback reports a failure by its result. It must not throw through the C.
  options.slow = [](double, const double *, double *out, void *user) noexcept {
    out[1] = *static_cast<const double *>(user);
    return 0;
  };

  spring_solver *created = nullptr;
  check(spring_create(&created, &options), spring_strerror);
  const std::unique_ptr<spring_solver, decltype(&spring_destroy)> solver(created, spring_destroy);

  double t = 0;
  std::array<double, SPRING_DIMENSION> u{};
  check(spring_integrate(solver.get(), &t, 1, u.data()), spring_strerror);
  return u[0];
}

// The amplitude at t = 1.
std::complex<double> turn(std::complex<double> amplitude) {
  phase_options options = phase_default_options();
  options.rtol = 1e-9;

  phase_solver *created = nullptr;
  check(phase_create(&created, &options), phase_strerror);
  const std::unique_ptr<phase_solver, decltype(&phase_destroy)> solver(created, phase_destroy);

  double t = 0;
  check(phase_integrate(solver.get(), &t, 1, &amplitude), phase_strerror);
  return amplitude;
}

} // namespace

int main() try {
  std::printf("stretch = %.9f\n", stretch(400));
  const std::complex<double> amplitude = turn(1);
  std::printf("amplitude = %.9f %.9f\n", amplitude.real(), amplitude.imag());
} catch (const std::exception &error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
