#include "evaluation/live/identities.hpp"

#include <algorithm>
#include <utility>

namespace dvmt {

Identities::Label& Identities::label_of(UnitIndex node, std::uint32_t label) {
  std::vector<Label>& labels = by_label_.at(node.value);
  if (labels.empty() || labels.back().label < label) return labels.emplace_back(Label{label});
  // Labels are mostly consecutive, so counting back finds it.
  const std::size_t back = labels.back().label - label;
  auto at = labels.end() - 1 - static_cast<std::ptrdiff_t>(std::min(back, labels.size() - 1));
  if (at->label != label) at = std::ranges::lower_bound(at, labels.end(), label, {}, &Label::label);
  return at->label == label ? *at : *labels.insert(at, {label});
}

IdentityId Identities::add(Frame frame) {
  identities_.push_back({.viewed = frame});
  return IdentityId(static_cast<std::uint32_t>(identities_.size() - 1));
}

IdentityId Identities::identify(UnitIndex node, const TrackView& view,
                                std::span<const std::uint64_t> origins) {
  Label& label = label_of(node, view.label);
  IdentityId& id = label.identity;
  const auto is_senior = [this](IdentityId a, IdentityId b) {
    return std::pair((*this)[a].pictures, b) > std::pair((*this)[b].pictures, a);
  };
  for (const std::uint64_t origin : origins) {
    const IdentityId known(by_origin_.at(origin | 1U));
    if (exists(known) && (!exists(id) || is_senior(known, id))) id = known;
  }
  if (!exists(id)) id = add(view.point.frame);
  for (const std::uint64_t origin : origins) {
    if (std::exchange(by_origin_[origin | 1U], id.value) == 0) origins_.push_back(origin | 1U);
  }
  label.viewed = identities_[id.value].viewed = view.point.frame;
  return id;
}

IdentityId Identities::part(UnitIndex node, const TrackView& view) {
  return label_of(node, view.label).identity = add(view.point.frame);
}

void Identities::forget_before(Frame frame) {
  std::vector<std::uint32_t> new_ids(identities_.size());
  std::uint32_t kept = 0;
  for (std::size_t id = 1; id < identities_.size(); ++id) {
    if (identities_[id].viewed < frame) continue;
    new_ids[id] = ++kept;
    identities_[kept] = identities_[id];
  }
  identities_.resize(kept + 1);
  for (std::vector<Label>& labels : by_label_) {
    std::erase_if(labels, [frame](const Label& label) { return label.viewed < frame; });
    for (Label& label : labels) label.identity = IdentityId(new_ids[label.identity.value]);
  }
  const auto by_origin = std::exchange(by_origin_, NumberMap<std::uint64_t>(origins_.size()));
  std::erase_if(origins_, [&](std::uint64_t origin) { return new_ids[by_origin.at(origin)] == 0; });
  for (const std::uint64_t origin : origins_) by_origin_[origin] = new_ids[by_origin.at(origin)];
}

std::vector<std::uint32_t> Identities::numbers() const {
  std::vector<std::uint32_t> numbers;
  for (const Identity& identity : identities_) {
    if (identity.number != 0) numbers.push_back(identity.number);
  }
  return numbers;
}

std::uint32_t Identities::show(IdentityId id, const TrackView& view) {
  Identity& identity = identities_[id.value];
  if (identity.number == 0) identity.number = ++numbers_;
  const auto [frame, place] = view.point;
  const bool goes_on = identity.pictures > 0 && identity.shown.frame + Frame(1) == frame;
  const Place before = goes_on ? identity.shown.place : place;
  ++identity.pictures;
  identity.shown = view.point;
  identity.expected = place_near(2.0 * place.x - before.x, 2.0 * place.y - before.y);
  if (!view.second_hand) identity.first_hand_point = frame - Frame(view.age);
  return identity.number;
}

}  // namespace dvmt
