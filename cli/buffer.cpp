#include "cli/commands.hpp"
#include "distributor/run.hpp"
#include "experiments/run/node_model.hpp"

namespace dvmt {
namespace {

ExitStatus be_buffer(const Arguments&) {
  const auto find_model = [](std::string_view name) {
    return name == node_model_name ? node_model() : nullptr;
  };
  return serve_as_buffer(find_model) == 0 ? ExitStatus::done : ExitStatus::failed;
}

}  // namespace

Command buffer_command() {
  return {.name = "buffer",
          .summary = "Serve a run as one machine's buffer process",
          .description = "A run's launchers start this. It is of no use by hand.",
          .hidden = true,
          .handler = be_buffer};
}

}  // namespace dvmt
