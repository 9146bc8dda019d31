#include "base/random.hpp"

#include <cmath>

namespace dvmt {

double Random::normal() {
  // Marsaglia's polar method.
  for (;;) {
    const double u = 2 * unit() - 1;
    const double v = 2 * unit() - 1;
    const double s = u * u + v * v;
    if (s > 0 && s < 1) return u * std::sqrt(-2 * portable::log(s) / s);
  }
}

std::int64_t Random::poisson(double mean) {
  std::int64_t arrivals = 0;
  double time = exponential(1);
  for (; time < mean; ++arrivals) time += exponential(1);
  return arrivals;
}

}  // namespace dvmt
