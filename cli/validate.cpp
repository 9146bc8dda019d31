#include <fmt/format.h>

#include "base/error.hpp"
#include "base/notice.hpp"
#include "cli/commands.hpp"
#include "experiments/run/footprint.hpp"
#include "node/partition.hpp"
#include "scenario/distribution_file.hpp"
#include "scenario/load.hpp"
#include "scenario/summary.hpp"
#include "scenario/sweep_file.hpp"

namespace dvmt {
namespace {

void warn_of_all(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) print_notice("{}\n", warning);
}

void validate_environment(const std::string& file, const Arguments& arguments) {
  const std::vector<std::string>& overrides = arguments.texts("--set");
  const auto [scenario, explanation] = arguments.has("--explain")
                                           ? explain_scenario(file, overrides)
                                           : Explanation{load_scenario(file, overrides)};
  check_names(scenario.environment);
  std::string text =
      fmt::format("{}: {}{}", file, summary_of(scenario), footprint_in_words(scenario.environment));
  if (arguments.has("--distribution")) {
    const std::string other = arguments.text("--distribution");
    text += fmt::format("{}: {}", other, summary_of(load_distribution(other, scenario.environment)));
  }
  if (arguments.has("--resolved")) text = scenario.bundle.yaml;
  if (arguments.has("--explain")) text = explanation;
  warn_of_all(scenario.warnings);
  fmt::print("{}", text);
}

void validate_sweep(const std::string& file, const Arguments& arguments) {
  const SweepFile sweep(file, arguments.texts("--set"));
  for (std::size_t run = 0; run < sweep.size(); run += sweep.seed_count()) {
    check_names(sweep.load(run).environment);
  }
  warn_of_all(sweep.warnings());
  fmt::print("{}: {}", file, summary_of(sweep));
}

ExitStatus validate_file(const Arguments& arguments) {
  const std::string file = arguments.text("FILE");
  // A pipe can be read only once.
  std::error_code unreadable;
  const FileKind kind =
      std::filesystem::is_fifo(file, unreadable) ? FileKind::environment : kind_of_file(file);
  if (arguments.has("--explain") && arguments.has("--resolved"))
    throw InputError("give --explain or --resolved, not both");
  for (const std::string_view option : {"--explain", "--resolved", "--distribution", "--set"}) {
    if (kind == FileKind::environment || (kind == FileKind::sweep && option == "--set") ||
        !arguments.has(option))
      continue;
    throw InputError(fmt::format("{} applies to an environment, and {} is not one", option, file));
  }
  if (kind == FileKind::environment) validate_environment(file, arguments);
  if (kind == FileKind::sweep) validate_sweep(file, arguments);
  if (kind == FileKind::distribution) fmt::print("{}: {}", file, summary_of(load_distribution(file)));
  return ExitStatus::done;
}

}  // namespace

Command validate_command() {
  return {
      .name = "validate",
      .summary = "Check an environment, distribution or sweep file, and say what it describes",
      .description =
          "Reports all of a file's faults at once, and warns of what is legal but likely wrong. "
          "It estimates a run's memory and the size of its trace. "
          "An environment's plug-ins are loaded, which runs their code.",
      .positionals = {{.name = "FILE", .help = "The file to check"}},
      .options =
          {
              {.name = "--set",
               .value = "KEY=VALUE",
               .help = "Override a value of the environment by its dotted path",
               .repeatable = true},
              {.name = "--distribution",
               .letter = 'd',
               .value = "FILE",
               .help = "Check that this distribution places each of the environment's nodes once",
               .completion = Completion::file},
              {.name = "--explain",
               .help = "Print the environment with its organization spelt out as custom interest areas"},
              {.name = "--resolved",
               .help = "Print the environment as a run's folder would hold it, with every default"},
          },
      .examples = {"dvmt validate environments/e1.yaml", "dvmt validate environments/e2.yaml --explain"},
      .handler = validate_file,
  };
}

}  // namespace dvmt
