// Any bytes as an environment: either a clean refusal, or a world whose resolved text loads as itself.
#include <cstdlib>

#include "scenario/format/formats.hpp"
#include "scenario/format/layers.hpp"
#include "scenario/scene.hpp"
#include "world/world.hpp"

namespace {

bool is_quick_to_make(const dvmt::Environment& environment) {
  for (const dvmt::SensorSpec& sensor : environment.sensors) {
    if (sensor.clutter > 10) return false;
  }
  return environment.world.frames.value <= 50 && environment.sensors.size() <= 50 &&
         environment.scene->traffic.count <= 50;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dvmt;
  const auto table = spooled("id,unit,frame,x,y\na,a,1,2,3\na,a,2,3,4\n");
  const Bundle bundle{std::string(data, data + size), {{"vehicles.csv", table}}};
  Scenario scenario;
  try {
    Faults faults;
    const Value document = parse_document(bundle.yaml, Where::start_of("fuzz.yaml"), faults);
    for (const Shape* shape : {&distribution_shape(), &sweep_shape()}) {
      Value copy = document;
      conform(copy, *shape, faults);
    }
    scenario = load_scenario(bundle);
  } catch (const InputError&) {
    return 0;
  }
  if (load_scenario(scenario.bundle).bundle.yaml != scenario.bundle.yaml) std::abort();
  if (is_quick_to_make(scenario.environment)) make_world(scenario.environment);
  return 0;
}
