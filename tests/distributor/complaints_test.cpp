#include "distributor/machine/complaints.hpp"

#include "tests/catch.hpp"

namespace dvmt {
namespace {

/// The machine that is blamed long after those complaints, and whose complaint is quoted.
std::string blamed(const std::vector<std::pair<std::size_t, std::size_t>>& from_and_about) {
  Complaints complaints(1);
  for (const auto& [from, about] : from_and_about) complaints.add({from, about, 0, std::to_string(from)});
  const auto verdict = complaints.verdict(10, [](std::size_t /*machine*/) { return 10.0; });
  return verdict ? std::to_string(verdict->machine) + " by " + verdict->evidence.text : "none";
}

}  // namespace

TEST_CASE("the machine that has lost the most others is blamed, whichever complains first") {
  CHECK(blamed({}) == "none");
  CHECK(blamed({{1, 0}, {0, 1}}) == "1 by 1");
  CHECK(blamed({{0, 2}, {2, 0}, {1, 2}}) == "2 by 2");
  CHECK(blamed({{0, 2}, {1, 2}}) == "2 by 0");
  CHECK(blamed({{2, 0}, {2, 1}}) == "2 by 2");
}

TEST_CASE("a complaint waits for the others, and for a sign of life from the machine that it is about") {
  Complaints complaints(1);
  complaints.add({.from = 0, .about = 1, .seconds = 10});
  const auto heard_at = [](double seconds) { return [seconds](std::size_t /*machine*/) { return seconds; }; };
  CHECK(!complaints.verdict(12, heard_at(12)));
  CHECK(!complaints.verdict(20, heard_at(10.5)));
  CHECK(complaints.verdict(14, heard_at(12)));
}

}  // namespace dvmt
