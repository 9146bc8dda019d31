#include "experiments/run/stopped_run.hpp"

#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "experiments/checkpoint/saved_traces.hpp"
#include "experiments/store/store.hpp"

namespace dvmt {

// Other runs may have been added to its database.
std::optional<std::int64_t> ended_run_in(const std::filesystem::path& folder) {
  std::ostringstream environment;
  environment << std::ifstream(folder / "environment.yaml").rdbuf();
  const std::string text = environment.str();
  try {
    const Database database(folder / results_name, Access::read);
    Statement own =
        database.prepare("SELECT id FROM runs WHERE environment = ? AND digest IS NOT NULL ORDER BY id");
    return own.with(text).next() ? std::optional(own.integer(0)) : std::nullopt;
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

std::optional<StoppedRun> open_stopped_run(const std::filesystem::path& folder) {
  RunFolder locked(folder);
  const CheckpointFolder checkpoints(folder);
  if (!checkpoints.has_checkpoint() && ended_run_in(folder)) return std::nullopt;
  const std::filesystem::path environment = folder / "environment.yaml";
  const auto refusal = [&](const std::exception& fault) {
    return InputError(fmt::format("cannot resume {}: {}\nTo run its environment again: dvmt run {}",
                                  folder.string(), fault.what(), shell_quoted(environment.string(), true)));
  };
  try {
    if (std::error_code ignored; !exists(checkpoints.path(), ignored))
      throw InputError("it has no checkpoint, which takes --checkpoint");
    Checkpoint checkpoint = checkpoints.load();
    checkpoints.verify(checkpoint);
    Scenario scenario = load_scenario(environment);
    if (fingerprint_of(scenario.bundle) != checkpoint.fingerprint)
      throw InputError(
          fmt::format("{}, or a file that it names, has changed since the run began", environment.string()));
    verify_traces(checkpoints, checkpoint);
    return StoppedRun{std::move(locked), std::move(checkpoint), std::move(scenario)};
  } catch (const InputError& fault) {
    throw refusal(fault);
  } catch (const DecodeError& fault) {
    throw refusal(fault);
  }
}

}  // namespace dvmt
