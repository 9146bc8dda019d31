#include <fmt/format.h>

#include "base/notice.hpp"
#include "cli/commands.hpp"
#include "cli/printing.hpp"
#include "experiments/compare/comparison.hpp"
#include "experiments/store/store.hpp"

namespace dvmt {
namespace {

ExitStatus compare_handler(const Arguments& arguments) {
  std::vector<std::string> measures = arguments.texts("--measure");
  if (measures.empty())
    measures = {"solution_time", "executions", "messages",  "gospa",
                "idf1",          "live_gospa", "live_idf1", "points_sent"};
  // The share solved always comes first, since it says how far the other means can be trusted.
  std::erase(measures, solved_measure);
  measures.emplace(measures.begin(), solved_measure);

  Store store(arguments.text("DB"), Access::read);
  const Study study(store.database(), measures, arguments.texts("--where"));
  const auto baseline =
      arguments.has("--baseline") ? std::optional(arguments.text("--baseline")) : std::nullopt;
  const Comparison comparison = compare(study, arguments.texts("--by"), baseline);
  const TableFormat format = format_of(arguments);
  print_comparison(comparison, format, print_result);
  // The formats for programs have no place for these.
  if (format != TableFormat::table) {
    for (const std::string& warning : all_warnings(comparison))
      print_notice("dvmt: warning: {}\n", printable(warning));
  }
  return ExitStatus::done;
}

}  // namespace

Command compare_command() {
  return {
      .name = "compare",
      .summary = "Compare a database's runs, grouped by a parameter",
      .description =
          "For each group: how many runs were solved, each measure's mean with a 95% interval, and its "
          "difference from the baseline, paired by seed.",
      .positionals = {{.name = "DB", .help = "The database"}},
      .options =
          {
              {.name = "--by",
               .value = "KEY",
               .help = "The parameter whose values to compare, by its dotted path. Further keys make the "
                       "comparison apart for each of their values",
               .required = true,
               .repeatable = true},
              {.name = "--measure",
               .letter = 'm',
               .value = "NAME",
               .help = "A column of the view run_measures, a strategy's figure as strategy.NAME, or an SQL "
                       "expression in them, in place of solution_time, executions, messages, gospa, idf1, "
                       "live_gospa, live_idf1 and points_sent",
               .repeatable = true},
              {.name = "--baseline",
               .value = "VALUE",
               .help = "The value of the first key that differences are from (default: the first)"},
              where_option(),
              format_option(),
          },
      .examples = {"dvmt compare delay.sqlite --by organization.kind --by network.delay",
                   "dvmt compare delay.sqlite --by network.delay -m messages --format csv"},
      .handler = compare_handler,
  };
}

}  // namespace dvmt
