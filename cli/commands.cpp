#include "cli/commands.hpp"

namespace dvmt {

Command program() {
  return {
      .name = "dvmt",
      .summary = "A testbed for distributed problem solving",
      .description =
          "Simulates a network of nodes that track vehicles together, in one process or on many machines, "
          "always to the same result.\n"
          "Exit status: 0 the job ran to its end, 1 traces differ, 2 bad usage or input, 3 the job failed, "
          "130 interrupted.",
      .examples = {"dvmt run environments/e1.yaml -n 2", "dvmt run --help"},
      .subcommands =
          {
              // Runs.
              run_command(),
              resume_command(),
              console_command(),
              check_command(),
              plan_command(),
              answer_command(),

              // Environments.
              init_command(),
              validate_command(),
              import_command(),

              // Traces.
              trace_command(),

              // Experiments.
              sweep_command(),
              merge_command(),
              rerun_command(),
              compare_command(),
              query_command(),
              report_command(),

              // The kernel.
              bench_command(),
              buffer_command(),

              // Packaging.
              generate_command(),
          },
  };
}

}  // namespace dvmt
