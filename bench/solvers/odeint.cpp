// Boost.odeint, with the state in a std::array and the right-hand side inlined into the steps.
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
using state = std::array<double, DIMENSION>;

constexpr auto slope = [](const state &u, state &out, double) { apply_both(u.data(), out.data()); };

// Flattening inlines the whole step, which the compiler's limits would otherwise prevent.
template <class Stepper> [[gnu::flatten]] state fixed(const settings &run, state u) {
  const double h = run.t_end / run.steps;
  Stepper stepper;
  for (int k = 0; k < run.steps; ++k)
    stepper.do_step(slope, u, k * h, h);
  return u;
}

template <class Controlled>
[[gnu::flatten]] state adaptive(Controlled stepper, const settings &run, state u) {
  odeint::integrate_adaptive(std::ref(stepper), slope, u, 0.0, run.t_end, FIRST_STEP);
  return u;
}

template <class Stepper> state fixed_or_adaptive(const settings &run, const state &u) {
  if (run.steps > 0)
    return fixed<Stepper>(run, u);
  return adaptive(odeint::make_controlled<Stepper>(run.tolerance, run.tolerance), run, u);
}
} // namespace

outcome solve(const settings *run, double *u, effort * /* spent */) try {
  const std::string_view name = run->stepper;
  state y;
  std::copy_n(u, DIMENSION, y.begin());
  if (name == "rk4")
    y = fixed<odeint::runge_kutta4_classic<state>>(*run, y);
  else if (name == "cash_karp54")
    y = fixed_or_adaptive<odeint::runge_kutta_cash_karp54_classic<state>>(*run, y);
  else if (name == "dopri5")
    y = fixed_or_adaptive<odeint::runge_kutta_dopri5<state>>(*run, y);
  else if (name == "fehlberg78")
    y = fixed_or_adaptive<odeint::runge_kutta_fehlberg78<state>>(*run, y);
  else if (name == "bulirsch_stoer")
    y = adaptive(odeint::bulirsch_stoer<state>(run->tolerance, run->tolerance), *run, y);
  else
    return UNKNOWN_STEPPER;
  std::copy(y.begin(), y.end(), u);
  return SOLVED;
} catch (const odeint::odeint_error &) {
  return GAVE_UP;
}
