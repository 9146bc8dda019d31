#include <cmath>

#include "base/bytes.hpp"
#include "base/random.hpp"
#include "base/rounding.hpp"
#include "tests/catch.hpp"

namespace dvmt {

TEST_CASE("the portable functions agree with libm") {
  Random random(1, Draw::test);
  for (int i = 0; i < 2000; ++i) {
    const double x = (random.unit() - 0.5) * 60;
    REQUIRE(portable::exp(x) == Approx(std::exp(x)).epsilon(1e-12));
    REQUIRE(portable::log(std::exp(x)) == Approx(x).epsilon(0).margin(1e-12));
    REQUIRE(portable::sin(x) == Approx(std::sin(x)).epsilon(0).margin(1e-12));
    REQUIRE(portable::cos(x) == Approx(std::cos(x)).epsilon(0).margin(1e-12));
  }
}

TEST_CASE("a decimal's error does not round a whole number up") {
  CHECK(rounded_up(0.07 * 100) == 7);
  CHECK(rounded_up(21 / 0.7) == 30);
  CHECK(rounded_up(7.000001) == 8);
  CHECK(rounded_up(0) == 0);
}

TEST_CASE("draws have their stated means") {
  Random random(2, Draw::test, 7);
  const int draws = 20000;
  double squares = 0;
  double arrivals = 0;
  for (int i = 0; i < draws; ++i) {
    squares += std::pow(random.normal(), 2);
    arrivals += static_cast<double>(random.poisson(2.5));
  }
  CHECK(squares / draws == Approx(1).margin(0.05));
  CHECK(arrivals / draws == Approx(2.5).margin(0.05));
}

TEST_CASE("bytes read back as written, and damage is refused") {
  ByteWriter out;
  out.put(Tick(-5), std::numeric_limits<std::int64_t>::min(), 2.5, true, std::string_view("text"));
  ByteReader in(out.view());
  CHECK(in.get<Tick>() == Tick(-5));
  CHECK(in.get<std::int64_t>() == std::numeric_limits<std::int64_t>::min());
  CHECK(in.get<double>() == 2.5);
  CHECK(in.get<bool>());
  ByteReader cut(in.rest().substr(0, 3));
  CHECK_THROWS_AS(cut.get<std::string>(), DecodeError);
  CHECK(in.get<std::string>() == "text");
  CHECK_THROWS_AS(in.get<int>(), DecodeError);
}

}  // namespace dvmt
