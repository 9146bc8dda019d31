#include "experiments/compare/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <map>

namespace dvmt {

/// Without long double, whose start-up checks in Boost fail where it is emulated, as under Valgrind.
using StudentsT = boost::math::students_t_distribution<
    double, boost::math::policies::policy<boost::math::policies::promote_double<false>>>;
namespace {

/// The normal distribution's 97.5% point.
constexpr double normal_reach = 1.959963984540054;

struct Spread {
  double mean = 0;
  double seeds = 0;
  /// Over the seeds, of each one's summed departures from the mean.
  double squares = 0;
};

Spread spread_of(std::span<const Observation> observations) {
  // Summing departures from the first value gives equal values exactly their own mean, and no spread.
  const double first = observations.front().value;
  double sum = 0;
  for (const Observation& observation : observations) sum += observation.value - first;
  Spread spread{.mean = first + sum / static_cast<double>(observations.size())};
  std::map<std::int64_t, double> departures;
  for (const auto& [seed, value] : observations) departures[seed] += value - spread.mean;
  spread.seeds = static_cast<double>(departures.size());
  for (const auto& [seed, departure] : departures) spread.squares += departure * departure;
  return spread;
}

}  // namespace

Estimate estimate_mean(std::span<const Observation> observations) {
  if (observations.empty()) return {};
  const auto [mean, seeds, squares] = spread_of(observations);
  Estimate estimate{.count = std::ssize(observations), .mean = mean};
  const double error = std::sqrt(squares * seeds / (seeds - 1)) / static_cast<double>(estimate.count);
  if (seeds < 2 || !std::isfinite(error)) return estimate;

  const StudentsT distribution(seeds - 1);
  const double reach = quantile(distribution, 0.975) * error;
  estimate.interval = {mean - reach, mean + reach};
  if (mean != 0 || error > 0) {
    const double t = std::abs(mean) / error;
    estimate.p = std::isfinite(t) ? 2 * cdf(complement(distribution, t)) : 0;
  }
  return estimate;
}

Estimate estimate_share(std::span<const Observation> observations) {
  if (observations.empty()) return {};
  const auto count = std::ssize(observations);
  const double share = static_cast<double>(std::ranges::count(observations, 1.0, &Observation::value)) /
                       static_cast<double>(count);
  const double pull = normal_reach * normal_reach / spread_of(observations).seeds;
  const double centre = (share + pull / 2) / (1 + pull);
  const double reach = std::sqrt(pull * (share * (1 - share) + pull / 4)) / (1 + pull);
  return {.count = count,
          .mean = share,
          .interval = Interval{share == 0 ? 0 : centre - reach, share == 1 ? 1 : centre + reach}};
}

}  // namespace dvmt
