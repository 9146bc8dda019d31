#include "evaluation/sorting.hpp"

#include "base/random.hpp"
#include "tests/catch.hpp"

namespace dvmt {

TEST_CASE("sorting by keys gives what a stable sort gives, whatever the keys' range") {
  using Key = std::tuple<bool, std::int64_t, std::uint32_t>;
  const std::size_t count = GENERATE(as<std::size_t>{}, 0, 1, 99, 100, 1500);
  const std::int64_t scale = GENERATE(as<std::int64_t>{}, 0, 1, 5000, INT64_MAX / 20);
  Random random(count, Draw::test);
  std::vector<Key> keys(count);
  for (Key& key : keys)
    key = {random.chance(0.5), scale * random.between(-20, 20), random.chance(0.5) ? UINT32_MAX : 3};
  std::vector<std::uint32_t> expected(count);
  std::iota(expected.begin(), expected.end(), 0);
  std::ranges::sort(expected, {}, [&](std::uint32_t index) { return std::pair(keys[index], index); });
  CHECK(order_by<Key>(keys, std::identity()) == expected);
}

}  // namespace dvmt
