#include <fmt/format.h>

#include <array>

#include "base/error.hpp"
#include "base/notice.hpp"
#include "cli/commands.hpp"
#include "cli/printing.hpp"
#include "cli/result_file.hpp"
#include "experiments/run/recorded_run.hpp"
#include "experiments/store/store.hpp"
#include "traces/diff.hpp"
#include "traces/export.hpp"
#include "traces/merge.hpp"
#include "traces/show.hpp"

namespace dvmt {
namespace {

/// A run's folder stands for its trace.
std::filesystem::path trace_file(const std::filesystem::path& place) {
  std::error_code ignored;
  if (!is_directory(place, ignored)) return place;
  if (const auto file = trace_in(place)) return *file;
  if (exists(place / results_name, ignored)) {
    throw InputError(
        fmt::format("the run in {0} has no trace; 'dvmt rerun {0}' makes it again with one", place.string()));
  }
  return place / "trace.jsonl";
}

TraceFilter filter_by_node_and_time(const Arguments& arguments) {
  TraceFilter filter;
  for (const std::string& list : arguments.texts("--node")) filter.nodes.add(list);
  for (const std::string& list : arguments.texts("--time")) filter.times.add(list);
  return filter;
}

void warn_if_altered(const TraceReader& trace) {
  if (trace.alteration()) print_notice("dvmt: warning: {}\n", *trace.alteration());
}

ExitStatus trace_show(const Arguments& arguments) {
  TraceFilter filter = filter_by_node_and_time(arguments);
  for (const std::string& list : arguments.texts("--level")) filter.add_levels(list);
  for (const std::string& list : arguments.texts("--event")) filter.add_events(list);
  TraceReader trace(trace_file(arguments.text("TRACE")));
  show_trace(trace, filter, print_result);
  warn_if_altered(trace);
  return ExitStatus::done;
}

ExitStatus trace_merge(const Arguments& arguments) {
  const std::vector<std::string>& names = arguments.texts("TRACE");
  refuse_to_replace_source(arguments.text("--out"), Writing::trace);
  merge_traces(std::vector<std::filesystem::path>(names.begin(), names.end()), arguments.text("--out"));
  return ExitStatus::done;
}

ExitStatus trace_diff(const Arguments& arguments) {
  const TraceDifference difference =
      diff_traces(trace_file(arguments.text("A")), trace_file(arguments.text("B")));
  print_result(difference.text);
  return difference.equal ? ExitStatus::done : ExitStatus::different;
}

ExitStatus trace_export(const Arguments& arguments) {
  const TraceFilter filter = filter_by_node_and_time(arguments);
  TraceReader trace(trace_file(arguments.text("TRACE")));
  ResultFile out(arguments.text("--out"), std::array{trace.file()});
  export_trace(trace, filter, [&](std::string_view text) { out.write(text); });
  out.commit();
  warn_if_altered(trace);
  return ExitStatus::done;
}

}  // namespace

Command trace_command() {
  const Positional trace{.name = "TRACE", .help = "A trace, or a run's folder"};
  const Option nodes{
      .name = "--node", .value = "LIST", .help = "Only these nodes, such as 2,5-7", .repeatable = true};
  const Option times{.name = "--time",
                     .value = "LIST",
                     .help = "Only executions that begin at these ticks, such as 40-60 or 100-",
                     .repeatable = true};
  const Option out{.name = "--out",
                   .letter = 'o',
                   .value = "OUT",
                   .help = "The file to write",
                   .completion = Completion::file,
                   .required = true};
  Command show{
      .name = "show",
      .summary = "Print a trace for people, one block a node execution",
      .positionals = {trace},
      .options = {nodes,
                  times,
                  {.name = "--level",
                   .value = "LIST",
                   .help = "Only events at these levels, such as vl,vt",
                   .repeatable = true},
                  {.name = "--event",
                   .value = "LIST",
                   .help = "Only these events, such as send,receive",
                   .repeatable = true}},
      .examples = {"dvmt trace show runs/first --node 4 --time 30-60 --level vt"},
      .handler = trace_show,
  };
  Command merge{
      .name = "merge",
      .summary = "Merge the traces of a run's processes",
      .description =
          "The result is the trace that one process would have written. It needs nothing but these files. It "
          "is compressed if OUT ends in .zst.",
      .positionals = {{.name = "TRACE", .help = "The trace of every process, in any order", .many = true}},
      .options = {out},
      .examples = {"dvmt trace merge runs/first/processes/*.trace.jsonl -o merged.jsonl"},
      .handler = trace_merge,
  };
  Command diff{
      .name = "diff",
      .summary = "Show where two traces first differ, and by how much",
      .description = "Exits with 0 if they are equal and with 1 if they are not.",
      .positionals = {{.name = "A", .help = trace.help}, {.name = "B", .help = "Another"}},
      .examples = {"dvmt trace diff runs/first runs/second"},
      .handler = trace_diff,
  };
  Command for_perfetto{
      .name = "export",
      .summary = "Write Chrome trace events, for Perfetto",
      .description = "A node becomes a process, its three processors threads, and a tick a millisecond.",
      .positionals = {trace},
      .options = {out, nodes, times},
      .examples = {"dvmt trace export runs/first -o first.json"},
      .handler = trace_export,
  };
  return {.name = "trace",
          .summary = "Show, merge, compare or export traces",
          .subcommands = {std::move(show), std::move(merge), std::move(diff), std::move(for_perfetto)}};
}

}  // namespace dvmt
