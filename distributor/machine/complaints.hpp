// Decides which machine is at fault when some say that they hear nothing from others.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace dvmt {

class Complaints {
 public:
  struct Complaint {
    std::size_t from = 0;
    std::size_t about = 0;
    /// When it came.
    double seconds = 0;
    std::string text;
  };

  struct Verdict {
    std::size_t machine = 0;
    /// Its own first complaint, or else the first about it.
    Complaint evidence;
  };

  explicit Complaints(double heartbeat_seconds) : heartbeat_seconds_(heartbeat_seconds) {}

  void add(Complaint complaint) { complaints_.push_back(std::move(complaint)); }

  /// The machine that has lost the most others. There is none until the rest have had time to complain too.
  /// Nor is there while a machine that was complained of is silent to the caller as well, whose own timeout
  /// will then name it. `heard_at` tells when the caller last heard from a machine.
  std::optional<Verdict> verdict(double now,
                                 const std::function<double(std::size_t machine)>& heard_at) const;

 private:
  double heartbeat_seconds_;
  std::vector<Complaint> complaints_;
};

}  // namespace dvmt
