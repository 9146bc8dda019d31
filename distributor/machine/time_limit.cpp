#include "distributor/machine/time_limit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <memory>
#include <sstream>
#include <string>

#include "base/error.hpp"
#include "base/notice.hpp"
#include "distributor/clock.hpp"
#include "distributor/process/command_output.hpp"

namespace dvmt {
namespace {

std::optional<std::uint64_t> whole_number_in(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

/// Slurm 23.02 and later give the end as it stood when the job began.
std::optional<double> seconds_left_by_environment() {
  const char* text = std::getenv("SLURM_JOB_END_TIME");
  const std::optional<std::uint64_t> end = text == nullptr ? std::nullopt : whole_number_in(text);
  if (!end) return std::nullopt;
  return static_cast<double>(*end) - seconds_on(CLOCK_REALTIME);
}

constexpr double no_limit = 1e12;
constexpr double most_patience_seconds = 5;

/// `no_limit` if the job has none; nothing if squeue does not tell.
std::optional<double> seconds_left_by_squeue(const std::string& job, double patience_seconds) {
  try {
    // The id of an array's last task also stands for the whole array.
    std::istringstream lines(
        command_output({"squeue", "--noheader", "--jobs=" + job, "--format=%A %L"}, patience_seconds));
    for (std::string id, left; lines >> id >> left;) {
      if (id == job) return left == "UNLIMITED" ? no_limit : parse_slurm_duration(left);
    }
  } catch (const RunError&) {  // NOLINT(bugprone-empty-catch): the caller knows what to do without an answer
  }
  return std::nullopt;
}

class TimeLimit {
 public:
  TimeLimit(std::string job, double seconds_left, double patience_seconds)
      : job_(std::move(job)),
        patience_seconds_(patience_seconds),
        margin_(std::min(std::clamp(seconds_left / 10, 15.0, 300.0), seconds_left / 2)),
        end_(seconds_left) {}

  bool is_near() {
    if (near_ || clock_.now() < end_ - margin_) return near_;
    // The limit may have been raised. squeue rounds to seconds.
    const std::optional<double> left = seconds_left_by_squeue(job_, patience_seconds_);
    if (left && *left > margin_ + 2) {
      end_ = clock_.now() + *left;
      return false;
    }
    print_notice("dvmt: stopping, as the Slurm job has only {:.0f} s left\n",
                 std::max(0.0, end_ - clock_.now()));
    return near_ = true;
  }

 private:
  std::string job_;
  double patience_seconds_;
  RunClock clock_;
  double margin_;
  double end_;
  bool near_ = false;
};

}  // namespace

std::optional<double> parse_slurm_duration(std::string_view text) {
  double seconds = 0;
  for (const double unit : std::array{1.0, 60.0, 3600.0, 86400.0}) {
    const std::size_t separator = text.find_last_of(":-");
    const std::optional<std::uint64_t> count = whole_number_in(text.substr(separator + 1));
    if (!count) return std::nullopt;
    seconds += unit * static_cast<double>(*count);
    if (separator == std::string_view::npos) return seconds;
    text = text.substr(0, separator);
  }
  return std::nullopt;
}

std::function<bool()> watch_slurm_time_limit(double timeout_seconds) {
  const char* job = std::getenv("SLURM_JOB_ID");
  if (job == nullptr) return {};
  std::optional<double> left = seconds_left_by_environment();
  if (!left) left = seconds_left_by_squeue(job, most_patience_seconds);
  if (!left)
    print_notice(
        "dvmt: squeue does not tell the Slurm job's time limit, so the run will not stop before it\n");
  if (!left || *left == no_limit) return {};
  const double patience = std::min(most_patience_seconds, timeout_seconds / 2);
  return [limit = std::make_shared<TimeLimit>(job, *left, patience)] { return limit->is_near(); };
}

}  // namespace dvmt
