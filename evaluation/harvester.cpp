#include "evaluation/harvester.hpp"

#include <utility>

namespace dvmt {

template <class T, class StepOf, class Add>
void Harvester::send(Topic topic, UnitIndex node, std::span<const T> items, StepOf&& step_of, Add&& add) {
  Step step;
  for (const T& item : items) {
    if (const Step own = step_of(item); own != step) out_.send(topic, std::exchange(step, own), node);
    add(item, out_.packet());
  }
  out_.send(topic, step, node);
}

Frame Harvester::add_tracks(UnitIndex node, const DataBlackboard& board, Moment moment, Step first,
                            Step end) {
  const Frame next = steps_.frames_of(end).first;
  if (!environment_.scoring.in_viewpoint(node)) return next;
  tracks_.open(board, moment);
  for (Step step = first; step < end && steps_.frames_of(step).first <= board.tracks().last_frame(); ++step) {
    tracks_.put_runs(steps_.frames_of(step), out_.packet());
    out_.send(Topic::tracks, step, node);
  }
  return tracks_.first_needed(next);
}

void Harvester::add_views(UnitIndex node, NodeViews& views) {
  std::span<const std::uint64_t> origins = views.origins;
  Frame frame;
  Step step;
  const auto step_of = [&](const TrackView& view) {
    if (std::exchange(frame, view.point.frame) != view.point.frame)
      step = steps_.final_at(environment_.deadline_of(frame));
    return step;
  };
  send<TrackView>(Topic::views, node, views.tracks, step_of, [&](const TrackView& view, ByteWriter& out) {
    put(out, view, origins.first(view.new_origins));
    origins = origins.subspan(view.new_origins);
  });
  views.tracks.clear();
  views.origins.clear();
}

void Harvester::add_observations(UnitIndex node, Observations& seen, const Committed& committed) {
  const auto by_time = [this](const auto& item) { return steps_.final_at(item.time); };
  send(Topic::solutions, node, seen.solutions.up_to(committed.solutions), by_time,
       [this](const Solution& solution, ByteWriter& out) {
         put(out, solution);
         if (solution.vehicle >= is_found_.size()) is_found_.resize(2 * std::size_t{solution.vehicle} + 1);
         is_found_[solution.vehicle] = true;
       });
  send(Topic::milestones, node, seen.milestones.up_to(committed.milestones), by_time,
       [](const Milestone& milestone, ByteWriter& out) { put(out, milestone); });
  send(
      Topic::products, node, seen.products.up_to(committed.products),
      [this](const Product& product) { return steps_.of(product.last_frame); },
      [](const Product& product, ByteWriter& out) { put_word(out, product.hash); });
  seen.solutions.drop_up_to(committed.solutions);
  seen.milestones.drop_up_to(committed.milestones);
  seen.products.drop_up_to(committed.products);
}

void Harvester::add_totals(UnitIndex node, const NodeTotals& totals) {
  put(out_.packet(), totals);
  out_.send(Topic::totals, steps_.last(), node);
}

std::vector<VehicleIndex> Harvester::found() const {
  std::vector<VehicleIndex> vehicles;
  for (VehicleIndex vehicle; vehicle.value < is_found_.size(); ++vehicle) {
    if (is_found_[vehicle.value]) vehicles.push_back(vehicle);
  }
  return vehicles;
}

}  // namespace dvmt
