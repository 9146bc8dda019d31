#include "scenario/resolve/tables.hpp"

#include <cstdlib>

#include "base/hash.hpp"
#include "scenario/bundle.hpp"
#include "tests/catch.hpp"

namespace dvmt::testing {
namespace {

/// Two vehicles for 1,000 frames, one after the other, in several blocks of text.
std::string long_table() {
  std::string text = "\xEF\xBB\xBFid,frame,x,y,note\r\n";
  for (const std::string id : {"b", "a"}) {
    for (int frame = 1; frame <= 1000; ++frame)
      text += id + "," + std::to_string(frame) + "," + std::to_string(frame) + ",7,é" +
              std::string(200, 'n') + "\r\n";
  }
  return text;
}

}  // namespace

TEST_CASE("spooled bytes read back whole, with or without a folder for temporary files") {
  const std::string text = long_table();
  const char* usual = std::getenv("TMPDIR");
  const std::string kept = usual == nullptr ? "/tmp" : usual;
  for (const std::string& folder : {std::string("/no/such/folder"), kept}) {
    ::setenv("TMPDIR", folder.c_str(), 1);
    const auto bytes = spooled(text);
    CHECK(hash_bytes(*bytes, 5) == hash_bytes(text, 5));
    CHECK((bytes->view() == text));
  }
}

TEST_CASE("rows come out by frame, however many batches they fill") {
  FrameSorter<MoverRow> sorter;
  for (std::uint32_t row = 0; row < 35'000; ++row)
    sorter.add({{Frame(1 + static_cast<int>(row / 50 % 70))}, row});
  Frame last;
  sorter.each_frame([&](const std::vector<MoverRow>& rows) {
    ++last;
    REQUIRE(rows.size() == 500);
    REQUIRE(std::ranges::all_of(rows, [&](const MoverRow& row) { return row.point.frame == last; }));
  });
  CHECK(last == Frame(70));
}

TEST_CASE("a long table can be read from any frame, and a fault at its end is found with its line") {
  const Where file = Where::start_of("long.csv");
  Faults faults;
  const MoverTable table = parse_movers(*spooled(long_table()), file, Value(), faults);
  faults.raise();
  CHECK((table.movers.at(0).name == "a" && table.movers.at(0).where.line == 1002));
  FrameRows<MoverRow>::Reader reader(table.rows, Frame(900));
  const std::span<const MoverRow> rows = reader.in(Frame(900));
  REQUIRE(rows.size() == 2);
  CHECK((rows[0].mover == 0 && rows[1].point == Point{Frame(900), {900, 7}}));

  parse_movers(*spooled(long_table() + "b,3,1,1\r\n"), file, Value(), faults);
  CHECK_THROWS_WITH(faults.raise(),
                    Catch::Contains("long.csv:2002:1: 'b' has another row for frame 3, on line 4"));
}

}  // namespace dvmt::testing
