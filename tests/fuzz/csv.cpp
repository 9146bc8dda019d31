// Any bytes as a table of vehicles, of detections, and as a recording. What an import writes must load.
#include "scenario/import/import.hpp"
#include "scenario/load.hpp"
#include "scenario/resolve/tables.hpp"

namespace {

template <class Read>
bool accepted(Read read) {
  try {
    read();
    return true;
  } catch (const dvmt::InputError&) {
    return false;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dvmt;
  const std::string bytes(data, data + size);
  const Where file = Where::start_of("fuzz.csv");
  Faults faults;
  accepted([&] { parse_movers(*spooled(bytes), file, Value(), faults); });
  accepted([&] { parse_detections(*spooled(bytes), file, Value(), faults); });
  for (const ImportOptions& options : {ImportOptions{}, ImportOptions{.detections = true, .max_speed = 10}}) {
    Imported imported;
    if (!accepted([&] { imported = import_recording(bytes, "fuzz.csv", options, "fuzz"); })) continue;
    load_scenario(Bundle{imported.environment, {{imported.table_name, spooled(imported.table)}}});
  }
  return 0;
}
