// Finds things by frame and place, at a cost that follows what lies nearby and not the length of the run.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "blackboard/region.hpp"

namespace dvmt {

template <class T>
class PlaceIndex {
 public:
  /// `row_height` should be near the usual search's width. Any value gives the same finds.
  explicit PlaceIndex(double row_height) : rows_per_unit_(1 / std::max(row_height, 1.0)) {}

  void add(Point point, T item) {
    frame_to_fill(point.frame).add({row_of(point.place.y), point.place, item});
  }

  /// Calls `visit(item, squared distance)` for all within `radius` of the point, in its frame.
  template <class Visit>
  void near(Point point, double radius, Visit&& visit) const {
    if (point.frame < floor_) return;
    const std::size_t layer = layer_from(point.frame);
    if (layer == layers_.size() || layers_[layer].frame != point.frame) return;
    const auto consider = [&, limit = radius * radius](const Entry& entry) {
      const std::int64_t distance = squared_distance(entry.place, point.place);
      if (static_cast<double>(distance) <= limit) visit(entry.item, distance);
    };
    const std::span<const Entry> entries = layers_[layer].entries();
    if (entries.size() > few) return around(entries, widened({point.place, point.place}, radius), consider);
    for (const Entry& entry : entries) consider(entry);
  }

  /// Calls `visit(item)` for all in the region.
  template <class Visit>
  void within(const Region& region, Visit&& visit) const {
    for (std::size_t layer = layer_from(std::max(region.frames.first, floor_));
         layer < layers_.size() && layers_[layer].frame <= region.frames.last; ++layer) {
      around(layers_[layer].entries(), region.area, [&](const Entry& entry) {
        if (region.area.contains(entry.place)) visit(entry.item);
      });
    }
  }

  /// Calls `visit(item)` for all in a frame, also one that is retired, until it is released.
  template <class Visit>
  void each_in(Frame frame, Visit&& visit) const {
    const std::size_t layer = layer_from(frame);
    if (layer == layers_.size() || layers_[layer].frame != frame) return;
    for (const Entry& entry : layers_[layer].entries()) visit(entry.item);
  }

  /// Searches find nothing in earlier frames from now on.
  void retire_before(Frame floor) { floor_ = floor; }
  /// Also retires them. They go some at a time, since the others then move.
  void release_before(Frame floor) {
    floor_ = std::max(floor_, floor);
    if (layers_.empty() || layers_[layers_.size() / 4].frame >= floor) return;
    layers_.erase(layers_.begin(), std::ranges::lower_bound(layers_, floor, {}, &Layer::frame));
  }
  template <class IsSpent>
  void erase_if(IsSpent&& is_spent) {
    for (Layer& layer : layers_) {
      if (std::ranges::none_of(layer.entries(), is_spent, &Entry::item)) continue;
      Layer kept{layer.frame};
      for (const Entry& entry : layer.entries()) {
        if (!is_spent(entry.item)) kept.add(entry);
      }
      layer = std::move(kept);
    }
    std::erase_if(layers_, [](const Layer& layer) { return layer.size == 0; });
  }

  bool empty() const { return layers_.empty(); }
  /// The latest frame that holds anything, or 0.
  Frame last_frame() const { return layers_.empty() ? Frame(0) : layers_.back().frame; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(layers_, floor_);
  }

 private:
  struct Entry {
    std::int32_t row;
    Place place;
    T item;
  };
  /// One frame's entries, in order. Most frames have few, which then lie in the layer itself.
  struct Layer {
    Frame frame;
    std::uint32_t size = 0;
    std::array<Entry, 6> inside{};
    std::vector<Entry> outside;

    std::span<const Entry> entries() const {
      return {size <= inside.size() ? inside.data() : outside.data(), size};
    }
    void add(const Entry& entry) {
      if (size < inside.size()) {
        std::size_t at = size;
        for (; at > 0 && before(entry, inside[at - 1]); --at) inside[at] = inside[at - 1];
        inside[at] = entry;
      } else {
        if (outside.empty()) outside.assign(inside.begin(), inside.end());
        outside.insert(std::upper_bound(outside.begin(), outside.end(), entry, before), entry);
      }
      ++size;
    }

    template <class Archive>
    void serialize(Archive& archive) {
      archive(frame, size, outside);
      if (outside.empty()) archive.items(inside.data(), std::min<std::size_t>(size, inside.size()));
    }
  };
  static constexpr std::size_t few = 16;

  static bool before(const Entry& a, const Entry& b) {
    return a.row != b.row ? a.row < b.row : a.place.x < b.place.x;
  }
  /// Visits the entries in the area, and some above and below it.
  template <class Visit>
  void around(std::span<const Entry> entries, const Area& area, Visit&& visit) const {
    auto at = entries.begin();
    for (std::int32_t row = row_of(area.low.y), last_row = row_of(area.high.y); row <= last_row;) {
      at = std::lower_bound(at, entries.end(), Entry{row, area.low, {}}, before);
      for (; at != entries.end() && at->row == row && at->place.x <= area.high.x; ++at) visit(*at);
      if (at == entries.end()) return;
      row = std::max(row + 1, at->row);
    }
  }
  std::int32_t row_of(std::int32_t y) const { return static_cast<std::int32_t>(y * rows_per_unit_); }

  /// The first layer at or after the frame. Frames are mostly consecutive, so counting back finds it.
  std::size_t layer_from(Frame frame) const {
    if (frame > last_frame()) return layers_.size();
    const auto back = static_cast<std::size_t>((last_frame() - frame).value);
    const std::size_t guess = back < layers_.size() ? layers_.size() - 1 - back : 0;
    if (layers_.empty() || layers_[guess].frame >= frame) return guess;
    const auto earlier = [frame](const Layer& layer) { return layer.frame < frame; };
    return std::partition_point(layers_.begin() + guess, layers_.end(), earlier) - layers_.begin();
  }
  Layer& frame_to_fill(Frame frame) {
    const std::size_t layer = layer_from(frame);
    if (layer == layers_.size() || layers_[layer].frame != frame) {
      // Layers are large, and under a horizon their number soon stops growing.
      if (layers_.size() == layers_.capacity()) layers_.reserve(layers_.size() + layers_.size() / 4 + 4);
      layers_.insert(layers_.begin() + layer, Layer{frame});
    }
    return layers_[layer];
  }

  double rows_per_unit_;
  std::vector<Layer> layers_;
  Frame floor_;
};

}  // namespace dvmt
