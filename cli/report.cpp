#include "experiments/report/report.hpp"
#include "base/notice.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "cli/commands.hpp"
#include "cli/printing.hpp"
#include "cli/result_file.hpp"
#include "cli/run_options.hpp"

namespace dvmt {
namespace {

/// What the report's file must not replace: the database, or all that a run's folder holds but earlier
/// reports.
std::vector<std::filesystem::path> report_inputs(const std::filesystem::path& source) {
  if (!is_directory(source)) return {source};
  std::vector<std::filesystem::path> inputs;
  for (const auto& entry : std::filesystem::directory_iterator(source)) {
    if (!entry.path().extension().string().starts_with(".htm")) inputs.push_back(entry.path());
  }
  return inputs;
}

ReportPage report_on_run(const Store& store, const std::filesystem::path& source,
                         const Arguments& arguments) {
  if (arguments.has("--where"))
    throw InputError("--where chooses among a database's runs, but this report is of one run");
  RunReportOptions options;
  if (arguments.has("--node")) options.nodes.emplace();
  for (const std::string& list : arguments.texts("--node")) options.nodes->add(list);
  const std::int64_t run = chosen_run(store, arguments);

  return run_report(store, run, trace_in(source), options);
}

ExitStatus report_handler(const Arguments& arguments) {
  const std::filesystem::path source = arguments.text("RUN_DIR|DB");
  Store store(source, Access::read);
  const bool of_run = is_directory(source) || arguments.has("--run");
  if (arguments.has("--node") && !is_directory(source))
    throw InputError("--node needs a run's folder, which has its trace");

  ResultFile out(arguments.text("--out"), report_inputs(source));
  refuse_to_replace_input(arguments.text("--out"), store);
  const ReportPage report =
      of_run ? report_on_run(store, source, arguments) : database_report(store, arguments.texts("--where"));
  out.write(report.html);
  out.commit();
  for (const std::string& omission : report.left_out) print_notice("Left out: {}\n", omission);
  return ExitStatus::done;
}

}  // namespace

Command report_command() {
  return {
      .name = "report",
      .summary = "Write one HTML page, which works offline, on a run or a database",
      .description =
          "For a run: a map to replay, a timeline of every processor and message, and what supports each "
          "hypothesis. For a database: each measure against the varied parameters, and against any other "
          "measure.",
      .positionals = {{.name = "RUN_DIR|DB", .help = "A run's folder, or a database"}},
      .options =
          {
              {.name = "--out",
               .letter = 'o',
               .value = "FILE",
               .help = "The page to write",
               .completion = Completion::file,
               .required = true},
              {.name = "--node",
               .value = "LIST",
               .help = "The nodes to show in detail, such as 2,5-7 (default: as many as fit)",
               .repeatable = true},
              {.name = "--run", .value = "ID", .help = "Report on this one run of the database"},
              where_option(),
          },
      .examples = {"dvmt report runs/first -o first.html", "dvmt report delay.sqlite -o delay.html"},
      .handler = report_handler,
  };
}

}  // namespace dvmt
