#include "evaluation/stages.hpp"

#include <array>

#include "scenario/outages.hpp"

namespace dvmt {

Stages::Stages(const Truth& truth, std::function<void(const Output&)> grown)
    : truth_(truth),
      environment_(truth.environment()),
      domain_(environment_),
      steps_(environment_),
      repeated_(environment_.nodes.size()),
      answer_(environment_, domain_),
      pictures_(environment_, domain_),
      true_frames_(truth),
      answer_scorer_(true_frames_, environment_.scoring.cutoff),
      picture_scorer_(truth, true_frames_),
      grown_(std::move(grown)) {}

void Stages::run(std::size_t stage, StepWork& work) {
  constexpr std::array<void (Stages::*)(StepWork&), count> stages{
      &Stages::unpack, &Stages::choose_answer, &Stages::compose_pictures, &Stages::score, &Stages::put_out};
  (this->*stages.at(stage))(work);
}

void Stages::unpack(StepWork& work) {
  for (const auto& [vehicle, node, time, belief] : std::exchange(work.search.solutions, {}))
    work.solutions.push_back({truth_.name_of(VehicleIndex(vehicle)), node, time, belief});
  count_repeated_work(std::move(work.products));
  work.frame_views = read_views(domain_, Packets(std::move(work.views)), work.threads);
}

void Stages::count_repeated_work(Sections products) {
  NumberMap<std::uint64_t> first_makers(bytes_in(products) / sizeof(std::uint64_t));
  for (auto& [node, in] : Packets(std::move(products))) {
    while (!in.done()) {
      std::uint32_t& first = first_makers[get_word(in) | 1U];
      if (first == 0) first = node.value + 1;
      if (first != node.value + 1) ++repeated_.at(node.value);
    }
  }
}

void Stages::compose_pictures(StepWork& work) {
  if (environment_.scoring.live)
    work.pictures = pictures_.compose_through(last_picture_of(work), std::exchange(work.frame_views, {}));
}

Frame Stages::last_picture_of(const StepWork& work) const {
  return last_picture_before(environment_, std::min(steps_.time_of(work.step), work.end.stop));
}

void Stages::choose_answer(StepWork& work) {
  for (const auto& [node, in] : Packets(std::move(work.tracks))) {
    if (gives_tracks(node, work)) answer_.add(node, in.rest());
  }
  work.answer = answer_.advance(steps_.frames_of(work.step).last, work.threads);
  work.answer_complete_before = answer_.complete_before();
}

// Final frames count unless the node is then down for good. The others count if it is up at the close.
bool Stages::gives_tracks(UnitIndex node, const StepWork& work) const {
  const std::span<const Outage> outages = environment_.nodes.at(node.value).outages;
  const Tick time = steps_.time_of(work.step);
  if (work.step == steps_.last() || time > work.end.stop) return !is_down(outages, work.end.close);
  return !is_down(outages, time) || up_from(outages, time) < environment_.stop.max_time;
}

void Stages::score(StepWork& work) {
  true_frames_.make_through(std::max(last_picture_of(work), steps_.frames_of(work.step).last));
  in_parallel(work.threads, 2, [&](std::size_t task) {
    if (task == 0) {
      answer_scorer_.add(work.answer);
      answer_scorer_.score_before(work.answer_complete_before, work.threads);
    } else {
      work.scores = picture_scorer_.add(work.pictures, work.threads);
    }
  });
  true_frames_.drop_before(answer_scorer_.next());
}

void Stages::put_out(StepWork& work) {
  output_->add(work.solutions);
  output_->add(work.search.progress);
  output_->add(std::exchange(work.answer, {}));
  output_->add(std::exchange(work.pictures.points, {}));
  output_->add(work.scores);
  if (grown_) grown_(*output_);
}

void Stages::add_to(Findings& findings) const {
  for (std::size_t node = 0; node < repeated_.size(); ++node) findings.nodes[node].repeated = repeated_[node];
  findings.targets = true_frames_.targets();
  findings.reported_points = true_frames_.reported_points();
  findings.tracks = answer_.tracks();
  findings.scores = answer_scorer_.total();
  if (environment_.scoring.live) {
    findings.pictures = {pictures_.last(), pictures_.last() < environment_.world.frames};
    if (findings.scores) findings.scores->live = picture_scorer_.total();
  }
  findings.output = output_;
}

}  // namespace dvmt
