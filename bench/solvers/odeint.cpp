// Boost.odeint, with the state in a std::array and the right-hand side inlined into the steps.
// The members of a problem that has them are solved one after another.
#include "harness.h"

#include <array>
#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/bulirsch_stoer.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_cash_karp54_classic.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_fehlberg78.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4_classic.hpp>
#include <string_view>

namespace {
namespace odeint = boost::numeric::odeint;

#ifdef HAS_MEMBERS
using state = std::array<double, DIMENSION / MEMBERS>;

auto slope_of(int member) {
  const double value = swept_value(RANGE_IN_N, member);
  return [value](const state &u, state &out, double) { member_slope(value, u.data(), out.data()); };
}
#else
constexpr int MEMBERS = 1;
using state = std::array<double, DIMENSION>;

auto slope_of(int) {
  return [](const state &u, state &out, double) { apply_both(u.data(), out.data()); };
}
#endif
using slope_function = decltype(slope_of(0));

// Flattening inlines the whole step, which the compiler's limits would otherwise prevent.
template <class Stepper>
[[gnu::flatten]] state fixed(const settings &run, slope_function slope, state u) {
  const double h = run.t_end / run.steps;
  Stepper stepper;
  for (int k = 0; k < run.steps; ++k)
    stepper.do_step(slope, u, k * h, h);
  return u;
}

template <class Controlled>
[[gnu::flatten]] state adaptive(Controlled stepper, const settings &run, slope_function slope,
                                state u) {
  odeint::integrate_adaptive(std::ref(stepper), slope, u, 0.0, run.t_end, FIRST_STEP);
  return u;
}

template <class Stepper>
state fixed_or_adaptive(const settings &run, slope_function slope, const state &u) {
  if (run.steps > 0)
    return fixed<Stepper>(run, slope, u);
  return adaptive(odeint::make_controlled<Stepper>(run.tolerance, run.tolerance), run, slope, u);
}

outcome solve_member(const settings *run, slope_function slope, double *u) {
  const std::string_view name = run->stepper;
  state y;
  std::copy_n(u, y.size(), y.begin());
  if (name == "rk4")
    y = fixed<odeint::runge_kutta4_classic<state>>(*run, slope, y);
  else if (name == "cash_karp54")
    y = fixed_or_adaptive<odeint::runge_kutta_cash_karp54_classic<state>>(*run, slope, y);
  else if (name == "dopri5")
    y = fixed_or_adaptive<odeint::runge_kutta_dopri5<state>>(*run, slope, y);
  else if (name == "fehlberg78")
    y = fixed_or_adaptive<odeint::runge_kutta_fehlberg78<state>>(*run, slope, y);
  else if (name == "bulirsch_stoer")
    y = adaptive(odeint::bulirsch_stoer<state>(run->tolerance, run->tolerance), *run, slope, y);
  else
    return UNKNOWN_STEPPER;
  std::copy(y.begin(), y.end(), u);
  return SOLVED;
}
} // namespace

outcome solve(const settings *run, double *u, effort * /* spent */) try {
  outcome result = SOLVED;
  for (int k = 0; k < MEMBERS && result == SOLVED; ++k)
    result = solve_member(run, slope_of(k), u + k * (DIMENSION / MEMBERS));
  return result;
} catch (const odeint::odeint_error &) {
  return GAVE_UP;
}
