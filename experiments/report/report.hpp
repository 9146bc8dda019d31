// Reports: each is one HTML page that needs nothing else.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "experiments/store/store.hpp"
#include "traces/filter.hpp"

namespace dvmt {

struct RunReportOptions {
  /// The nodes to show in detail. None: as many as fit, from the middle of the world.
  std::optional<NumberSet> nodes;
  /// The trace's detail gets what the rest leaves of this.
  std::size_t most_bytes = 18'000'000;
};

struct ReportPage {
  std::string html;
  /// Sentences, which the page shows too.
  std::vector<std::string> left_out;
};

/// Throws InputError, also if the trace is damaged or is not this run's.
ReportPage run_report(const Store& store, std::int64_t run, const std::optional<std::filesystem::path>& trace,
                      const RunReportOptions& options);

/// Each measure against each varied parameter, over the runs that meet the conditions, as Study takes them.
ReportPage database_report(Store& store, const std::vector<std::string>& conditions);

}  // namespace dvmt
