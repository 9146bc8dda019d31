#include "scenario/import/recording.hpp"

#include <algorithm>
#include <cmath>

namespace dvmt {

void Recording::drop(Drop why, int line) {
  DropCount& count = drops[static_cast<std::size_t>(why)];
  count.first_line = count.rows++ == 0 ? line : std::min(line, count.first_line);
}

Fix interpolated(const Fix& a, const Fix& b, double time) {
  const double share = a.time == b.time ? 0 : (time - a.time) / (b.time - a.time);
  return {time, {a.place.x + share * (b.place.x - a.place.x), a.place.y + share * (b.place.y - a.place.y)}};
}

double quantile_of(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

}  // namespace dvmt
