#include <fmt/format.h>

#include "base/notice.hpp"
#include "base/output_file.hpp"
#include "cli/commands.hpp"
#include "cli/new_file.hpp"

namespace dvmt {
namespace {

constexpr std::string_view starting_environment =
    R"(# Four nodes follow a truck across their sensors. Change anything, then try
#   dvmt validate FILE    to check it
#   dvmt run FILE         to run it
# Every key is described in the manual's environments.md.
dvmt: 1
seed: 1                     # the same seed always gives the same run

world:
  area: [0, 0, 1000, 1000]  # x0, y0, x1, y1
  frames: 12                # how many times the sensors look
  frame_interval: 20        # ticks between frames; a knowledge source takes 2
  max_speed: 120            # what nodes assume of motion, per frame
  max_acceleration: 30

vehicles:                   # the truth, which nodes never see; or {file: vehicles.csv}
  - name: truck
    path: [[60, 100], [140, 150], [220, 200], [300, 255], [380, 315], [455, 380],
           [530, 450], [600, 525], [670, 600], [740, 680], [810, 760], [880, 840]]

# traffic: {count: 10, frames: [6, 12], speed: [40, 100], turn: 10}    # more vehicles, at random

sensors:                    # each gets a node of its own
  grid: {columns: 2, rows: 2, overlap: 200}
  detection_rate: 1         # the chance of sensing a signal
  position_error: 2         # standard deviation on each axis
  clutter: 0.2              # false signals per sensor and frame

organization:
  kind: lateral             # or hierarchical, central, none, custom
  reach: all                # send a neighbour every track, or only those within this distance
  communication: voluntary  # or requested, mixed
  direction: local          # or external: received goals outrank a node's own

network:
  delay: 2                  # ticks
  loss: 0                   # the chance that a message is lost

# failures: [{node: 2, at: 100, until: 160}]

stop:
  when: solved              # or quiescent: go on until no node has anything to do
)";

ExitStatus write_starting_environment(const Arguments& arguments) {
  const std::string name = arguments.has("FILE") ? arguments.text("FILE") : "environment.yaml";
  refuse_unless_forced(name, arguments);
  OutputFile file(name);
  file.write(starting_environment);
  file.commit();
  print_notice("Wrote {0}. Run it with: dvmt run {0}\n", name);
  return ExitStatus::done;
}

}  // namespace

Command init_command() {
  return {
      .name = "init",
      .summary = "Write a commented environment to start from",
      .positionals = {{.name = "FILE",
                       .help = "The file to write (default: environment.yaml)",
                       .required = false}},
      .options = {{.name = "--force", .help = "Replace the file if it exists"}},
      .examples = {"dvmt init mine.yaml"},
      .handler = write_starting_environment,
  };
}

}  // namespace dvmt
