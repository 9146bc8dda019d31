#include "world/signal_source.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "world/frame_cache.hpp"
#include "world/signal_stream.hpp"

namespace dvmt {
namespace {

/// One frame's signals, by sensor.
class SignalTable {
 public:
  SignalTable(std::span<const Signal> signals, const SensorSelection& selection)
      : shift_(static_cast<unsigned>(std::bit_width(selection.sensors.size() / signals.size() / 2))),
        starts_((selection.sensors.size() >> shift_) + 2),
        signals_(signals.size()) {
    for (const Signal& signal : signals) ++starts_[selection.slots[signal.sensor] >> shift_];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const Signal& signal : signals)
      signals_[--starts_[selection.slots[signal.sensor] >> shift_]] = signal;
    for (std::size_t group = 0; group + 1 < starts_.size(); ++group) {
      std::sort(signals_.begin() + starts_[group], signals_.begin() + starts_[group + 1],
                [](const Signal& a, const Signal& b) {
                  return a.sensor != b.sensor ? a.sensor < b.sensor : a < b;
                });
    }
  }

  std::span<const Signal> of(std::uint32_t sensor, std::uint32_t slot) const {
    const std::span group =
        std::span(signals_).first(starts_[(slot >> shift_) + 1]).subspan(starts_[slot >> shift_]);
    if (shift_ == 0) return group;
    return std::ranges::equal_range(group, sensor, {}, &Signal::sensor);
  }

 private:
  /// Where few sensors report, 2 to this power share a group.
  unsigned shift_;
  std::vector<std::uint32_t> starts_;
  std::vector<Signal> signals_;
};

/// In which frames each sensor reports anything. A node sleeps until its next signal, so this has to look
/// ahead through a sensor's longest silence, and the other sensors' signals up to there would be too much to
/// hold.
class ReportCalendar {
 public:
  ReportCalendar(const Sensors& sensors, const SensorSelection& selection)
      : last_(sensors.environment().world.frames),
        stream_(sensors, selection, Frame(1)),
        pages_(selection.sensors.size()) {}

  Frame first_kept() const { return Frame(first_page_ * page_frames); }

  Frame next_report(std::uint32_t slot, Frame from) {
    const std::vector<Page>& pages = pages_[slot];
    for (;;) {
      for (auto page = std::ranges::lower_bound(pages, from.value / page_frames, {}, &Page::number);
           page != pages.end(); ++page) {
        const std::int32_t passed = std::max(from.value - page->number * page_frames, 0);
        if (const std::uint64_t rest = page->frames >> passed; rest != 0)
          return Frame(page->number * page_frames + passed + std::countr_zero(rest));
      }
      if (stream_.frame() > last_) return last_ + Frame(1);
      from = std::max(from, stream_.frame());
      add_page();
    }
  }

  void forget_before(Frame frame) {
    if (frame.value / page_frames <= first_page_) return;
    first_page_ = frame.value / page_frames;
    for (std::vector<Page>& pages : pages_)
      pages.erase(pages.begin(), std::ranges::lower_bound(pages, first_page_, {}, &Page::number));
  }

 private:
  static constexpr std::int32_t page_frames = 64;

  /// A bit for each of so many frames.
  struct Page {
    std::int32_t number = 0;
    std::uint64_t frames = 0;
  };

  void add_page() {
    const std::int32_t number = stream_.frame().value / page_frames;
    while (stream_.frame() <= last_ && stream_.frame().value / page_frames == number) {
      const std::uint64_t bit = std::uint64_t{1} << (stream_.frame().value % page_frames);
      for (const std::uint32_t slot : stream_.next_reporting()) {
        std::vector<Page>& pages = pages_[slot];
        if (pages.empty() || pages.back().number != number) pages.push_back({number});
        pages.back().frames |= bit;
      }
    }
  }

  Frame last_;
  SignalStream stream_;
  /// By slot, the pages that are not blank.
  std::vector<std::vector<Page>> pages_;
  std::int32_t first_page_ = 0;
};

}  // namespace

struct SignalSource::Parts {
  Parts(const Truth& truth, std::span<const std::uint32_t> sensors)
      : selection(truth.environment(), sensors),
        calendar(truth.sensors(), selection),
        frames([this, &truth](Frame from) { return SignalStream(truth.sensors(), selection, from); },
               [this](std::span<const Signal> signals) { return SignalTable(signals, selection); }) {}

  SensorSelection selection;
  ReportCalendar calendar;
  FrameCache<SignalStream, SignalTable> frames;
};

SignalSource::SignalSource(const Truth& truth, std::span<const std::uint32_t> sensors)
    : parts_(std::make_unique<Parts>(truth, sensors)) {}

SignalSource::~SignalSource() = default;

const Area& SignalSource::bounds() const {
  return parts_->selection.bounds;
}

Frame SignalSource::next_report(std::uint32_t sensor, Frame from) {
  for (; from < parts_->calendar.first_kept(); ++from) {
    if (!signals(sensor, from).empty()) return from;
  }
  return parts_->calendar.next_report(parts_->selection.slots[sensor], from);
}

std::span<const Signal> SignalSource::signals(std::uint32_t sensor, Frame frame) {
  const SignalTable* table = parts_->frames.at(frame);
  return table == nullptr ? std::span<const Signal>() : table->of(sensor, parts_->selection.slots[sensor]);
}

void SignalSource::forget_before(Frame frame) {
  parts_->frames.forget_before(frame);
  parts_->calendar.forget_before(parts_->frames.first_kept());
}

std::vector<std::uint32_t> sensors_of(const Environment& environment, std::span<const UnitIndex> nodes) {
  std::vector<std::uint32_t> sensors;
  for (const UnitIndex node : nodes) {
    const NodeSpec& spec = environment.nodes.at(node.value);
    sensors.insert(sensors.end(), spec.sensors.begin(), spec.sensors.end());
    sensors.insert(sensors.end(), spec.standby_sensors.begin(), spec.standby_sensors.end());
  }
  return sensors;
}

}  // namespace dvmt
