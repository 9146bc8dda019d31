#include <algorithm>

#include "distributor/members.hpp"
#include "distributor/process/host.hpp"

namespace dvmt {
namespace {

class ForkedMembers final : public Members {
 public:
  explicit ForkedMembers(const Assignment& assignment)
      : host_(assignment), heartbeat_seconds_(assignment.layout.heartbeat_seconds()) {}

  void post(const Note& note) override { host_.post(note); }

  std::vector<Note> wait(int wake, double seconds) override {
    std::vector<pollfd> descriptors;
    host_.add_descriptors(descriptors, true);
    descriptors.push_back({wake, POLLIN, 0});
    poll_for(descriptors, std::min(seconds, heartbeat_seconds_));
    std::vector<Note> notes;
    host_.collect(descriptors, notes);
    return notes;
  }

 private:
  Host host_;
  double heartbeat_seconds_;
};

}  // namespace

std::unique_ptr<Members> fork_workers(const Job& job, const Layout& layout, const RunSettings& settings,
                                      RunClock clock) {
  return std::make_unique<ForkedMembers>(
      Assignment{job, layout, 0, {settings.traces, settings.folder, settings.compress_traces}, clock});
}

}  // namespace dvmt
