#include "evaluation/answer/answer.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "evaluation/answer/pasts.hpp"
#include "tracking/smoothing.hpp"

namespace dvmt {
namespace {

/// A long track is given in parts of at least so many points. Each part is smoothed with a margin of points
/// on either side, beyond which a point has next to no effect.
constexpr std::size_t shortest_part = 48;
constexpr std::size_t smoothing_margin = 16;

/// Takes what is finished off the front of tracks. A track that has no number yet gives a part without one.
class PartMaker {
 public:
  explicit PartMaker(const Domain& domain) : domain_(domain), smoother_(domain) {}

  AnswerPart take_part(OpenTrack& track, bool is_last) {
    sensed_.clear();
    for (const CandidatePoint& point : track.points)
      sensed_.push_back({point.point, point.sensor, point.fix(domain_)});
    const Frame first = sensed_.front().point.frame;
    if (track.number == 0) track.first_frame = track.given_before = first;
    AnswerPart part{track.number, track.vehicle_class, track.first_frame, is_last, smoother_.smooth(sensed_)};
    part.points.erase(part.points.begin(), part.points.begin() + (track.given_before - first).value);
    if (is_last) return part;
    track.points.erase(track.points.begin(), track.points.end() - 2 * smoothing_margin);
    track.given_before = track.points[smoothing_margin].point.frame;
    part.points.resize((track.given_before - part.points.front().frame).value);
    return part;
  }

 private:
  const Domain& domain_;
  Smoother smoother_;
  std::vector<SensedPoint> sensed_;
};

struct GivenPart {
  AnswerPart part;
  /// Null if it has ended.
  OpenTrack* track = nullptr;
};

}  // namespace

struct AnswerChooser::Task {
  Contest candidates;
  ChosenTracks tracks;
  std::vector<GivenPart> parts;
  /// The open tracks have no point before this that is yet to be given.
  Frame complete_before;
};

AnswerChooser::AnswerChooser(const Environment& environment, const Domain& domain)
    : domain_(domain),
      look_ahead_(std::max(2 * environment.planner.horizon.value_or(Frame()).value / 3, 8)),
      // A node cannot join a point to one that it has retired.
      longest_wait_(std::min(Frame(domain.longest_bridge()),
                             environment.planner.horizon.value_or(environment.world.frames))),
      candidates_(domain) {}

std::vector<AnswerPart> AnswerChooser::advance(Frame last, Threads threads) {
  const bool is_last = last >= domain_.world().frames;
  // A later run may bring points of these last frames: the first of a pair, and those between scans.
  const Frame end = last + Frame(1) - Frame(is_last ? 0 : domain_.longest_gap());
  const Frame decided_before = is_last ? end : end - look_ahead_;
  if (!is_last && decided_before < first_ + look_ahead_) return {};

  const std::vector<Candidate*> all = candidates_.extend_window(end, threads);
  std::vector<Task> tasks = make_tasks(find_contests(all, candidates_.things(), tracks_.size(), threads));
  in_parallel(threads, tasks.size(), [&](std::size_t index) { choose(tasks[index], end, decided_before); });
  first_ = decided_before;
  std::vector<AnswerPart> parts = gather(tasks);
  candidates_.move_window(first_, std::min(first_, end - longest_wait_), threads);
  return parts;
}

std::vector<AnswerChooser::Task> AnswerChooser::make_tasks(std::vector<Contest> contests) {
  std::vector<Task> tasks;
  // For each track, what `follows` is in its task.
  std::vector<std::uint32_t> numbers(tracks_.size());
  for (Contest& contest : contests) {
    std::vector<OpenTrack> own;
    for (Candidate* candidate : contest) {
      if (candidate->follows == 0) continue;
      std::uint32_t& number = numbers[candidate->follows - 1];
      if (number == 0) {
        own.push_back(std::move(tracks_[candidate->follows - 1]));
        number = static_cast<std::uint32_t>(own.size());
      }
      candidate->follows = number;
    }
    tasks.push_back({std::move(contest), {std::move(own)}});
  }
  for (std::size_t track = 0; track < tracks_.size(); ++track) {
    if (numbers[track] == 0) tasks[track % tasks.size()].tracks.open.push_back(std::move(tracks_[track]));
  }
  tracks_.clear();
  return tasks;
}

void AnswerChooser::choose(Task& task, Frame end, Frame decided_before) const {
  const Contest& candidates = task.candidates;
  ChosenTracks& tracks = task.tracks;
  restore_pasts(candidates, candidates_.things(), first_, longest_wait_);
  choose_pieces(domain_, candidates, candidates_.things(), decided_before, tracks);
  // With the world's last frame, all is decided and every track ends.
  end_tracks(candidates, decided_before == end ? end : end - longest_wait_, tracks);

  PartMaker maker(domain_);
  const auto give = [&](OpenTrack& track, bool is_last) {
    task.parts.push_back({maker.take_part(track, is_last), is_last ? nullptr : &track});
  };
  for (OpenTrack& track : std::exchange(tracks.ended, {})) {
    if (track.points.size() > 1) give(track, true);
  }
  task.complete_before = decided_before;
  for (OpenTrack& track : tracks.open) {
    if (track.points.size() >= shortest_part + 2 * smoothing_margin) give(track, false);
    task.complete_before =
        std::min(task.complete_before, std::max(track.given_before, track.points.front().point.frame));
  }
}

std::vector<AnswerPart> AnswerChooser::gather(std::span<Task> tasks) {
  std::vector<GivenPart*> given;
  for (Task& task : tasks) {
    for (GivenPart& part : task.parts) given.push_back(&part);
  }
  std::vector<std::uint32_t> order(given.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::uint32_t a, std::uint32_t b) {
    return std::tie(given[a]->part.points, given[a]->part.vehicle_class, a) <
           std::tie(given[b]->part.points, given[b]->part.vehicle_class, b);
  });
  std::vector<AnswerPart> parts;
  for (const std::uint32_t index : order) {
    auto& [part, track] = *given[index];
    if (part.track == 0) part.track = ++numbers_;
    if (track != nullptr) track->number = part.track;
    parts.push_back(std::move(part));
  }
  std::ranges::sort(parts, {}, &AnswerPart::track);

  complete_before_ = first_;
  for (Task& task : tasks) {
    complete_before_ = std::min(complete_before_, task.complete_before);
    for (Candidate* candidate : task.candidates) {
      if (candidate->follows != 0) candidate->follows += static_cast<std::uint32_t>(tracks_.size());
    }
    std::ranges::move(task.tracks.open, std::back_inserter(tracks_));
  }
  return parts;
}

}  // namespace dvmt
