#include "experiments/placement/plan.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "cli/commands.hpp"
#include "cli/result_file.hpp"
#include "cli/run_options.hpp"
#include "scenario/distribution_file.hpp"
#include "scenario/text/faults.hpp"

namespace dvmt {
namespace {

Demand demand_from(const Arguments& arguments, const Environment& environment,
                   std::vector<std::filesystem::path>& inputs) {
  if (!arguments.has("--from")) {
    if (arguments.has("--run")) throw InputError("--run needs --from");
    return estimated_demand(environment);
  }
  const Store store(arguments.text("--from"), Access::read);
  inputs.emplace_back(store.database().file());
  return recorded_demand(environment, store, chosen_run(store, arguments));
}

ExitStatus write_plan(const Arguments& arguments) {
  const Scenario scenario = scenario_from(arguments);
  const Environment& environment = scenario.environment;
  std::vector<std::filesystem::path> inputs = scenario.sources;
  Distribution distribution;
  if (arguments.has("--distribution")) {
    // Its nodes are placed anew, so they need not be this environment's.
    distribution = load_distribution(inputs.emplace_back(arguments.text("--distribution")));
  }
  apply_process_count(arguments, environment, distribution);
  if (distribution.processes.empty()) throw InputError("say how many processes to plan for, with -n");

  const PartitionQuality quality = place_nodes(distribution, demand_from(arguments, environment, inputs));
  const std::size_t processes = distribution.processes.size();
  const std::string verdict = fmt::format(
      "{} on {} process{}, by {} load: balance {:.0f}%, {:.0f}% of messages between processes",
      count_of(environment.nodes.size(), "node"), processes, processes == 1 ? "" : "es",
      arguments.has("--from") ? "recorded" : "estimated", 100 * quality.balance, 100 * quality.crossing);
  const std::string yaml = fmt::format("# {}.\n{}", verdict, distribution_yaml(distribution, environment));
  if (!arguments.has("--out")) {
    fmt::print("{}", yaml);
    return ExitStatus::done;
  }
  ResultFile file(arguments.text("--out"), inputs);
  file.write(yaml);
  file.commit();
  fmt::print("{}: {}\n", arguments.text("--out"), verdict);
  return ExitStatus::done;
}

}  // namespace

Command plan_command() {
  const std::vector<Option> own{
      {.name = "--processes", .letter = 'n', .value = "N", .help = "Plan for N processes"},
      {.name = "--distribution",
       .letter = 'd',
       .value = "FILE",
       .help = "Keep this file's machines, and without -n its processes; a faster machine gets more work",
       .completion = Completion::file},
      {.name = "--from",
       .value = "RUN_DIR",
       .help = "Use the loads and messages of a past run, from its folder or a database",
       .completion = Completion::file},
      run_id_option(),
      {.name = "--out",
       .letter = 'o',
       .value = "FILE",
       .help = "Write the distribution here, and not to standard output",
       .completion = Completion::file}};
  return {
      .name = "plan",
      .summary = "Write a balanced distribution file",
      .description =
          "Gives each process its share of the work in every quarter of the run, with few messages between "
          "processes. A balance of 100% means that none would wait for another's work.",
      .positionals = {{.name = "ENV", .help = "An environment file"}},
      .options = own + setting_options(),
      .examples = {"dvmt plan environments/city.yaml -n 4 -o four.yaml",
                   "dvmt plan environments/e1.yaml -n 2 --from runs/e1-1 -o two.yaml"},
      .handler = write_plan};
}

}  // namespace dvmt
