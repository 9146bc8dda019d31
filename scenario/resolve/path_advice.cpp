// Warnings about the paths of listed vehicles and ghosts, from one pass over their rows.
#include <fmt/format.h>

#include <cmath>

#include "scenario/resolve/resolve.hpp"
#include "scenario/sensor_index.hpp"
#include "scenario/text/number.hpp"

namespace dvmt {
namespace {

/// One warning for the first mover that has some flaw, which counts the others.
class PathFlaw {
 public:
  explicit PathFlaw(const MoverTable& table) : table_(table), flawed_(table.movers.size()) {}

  /// `describe` gives the words for it.
  template <class Describe>
  void note(std::uint32_t mover, Describe describe) {
    if (flawed_[mover]) return;
    flawed_[mover] = true;
    if (count_++ > 0 && mover > first_) return;
    first_ = mover;
    words_ = describe();
  }

  void warn(std::string_view noun, Faults& faults) const {
    if (count_ == 0) return;
    const ListedMover& mover = table_.movers[first_];
    faults.warn(mover.where, fmt::format("{} {} {}{}", noun, excerpt(mover.name), words_,
                                         count_ > 1 ? fmt::format(" (and {} more)", count_ - 1) : ""));
  }

 private:
  const MoverTable& table_;
  std::vector<bool> flawed_;
  std::size_t count_ = 0;
  std::uint32_t first_ = 0;
  std::string words_;
};

PathFlaw unseen_movers(const MoverTable& table, const WorldSpec& world, const SensorIndex& index) {
  std::vector<bool> seen(table.movers.size());
  table.rows.each([&](const MoverRow& row) {
    if (!seen[row.mover] && row.point.frame <= world.frames) seen[row.mover] = index.covers(row.point);
  });
  PathFlaw unseen(table);
  for (std::uint32_t mover = 0; mover < seen.size(); ++mover) {
    if (!seen[mover]) unseen.note(mover, [] { return "is seen by no sensor"; });
  }
  return unseen;
}

class PathChecker {
 public:
  PathChecker(const Environment& environment, const SensorIndex& index)
      : environment_(environment),
        index_(index),
        table_(*environment.scene->vehicles),
        histories_(table_.movers.size()),
        speeding_(table_),
        swerving_(table_),
        vanishing_(table_),
        cut_(table_) {}

  void check(Faults& faults) {
    table_.rows.each([&](const MoverRow& row) {
      History& history = histories_[row.mover];
      if (history.last.frame != Frame()) check_speed(row, history.last);
      if (history.before.frame != Frame()) check_turn(row, history.before, history.last);
      if (row.point.frame > environment_.world.frames) {
        note_cut(row.mover);
      } else if (!environment_.scene->detections) {
        // With recorded signals, a gap in the truth need not be one in what is sensed.
        check_gap(row, history);
      }
      history.before = history.last;
      history.last = row.point;
    });
    for (const PathFlaw* flaw : {&speeding_, &swerving_, &vanishing_, &cut_}) flaw->warn("vehicle", faults);
  }

 private:
  /// Of one vehicle. Frame 0 stands for none.
  struct History {
    Point before;
    Point last;
    Frame last_seen;
    /// Whether a sensor that saw it then may miss signals.
    bool last_may_miss = false;
    /// Whether it has since been absent from a scan.
    bool absent = false;
  };

  void check_speed(const MoverRow& to, Point from) {
    const double speed = std::sqrt(static_cast<double>(squared_distance(from.place, to.point.place))) /
                         (to.point.frame - from.frame).value;
    if (speed <= environment_.world.max_speed) return;
    speeding_.note(to.mover, [&] {
      return fmt::format("moves {:.1f} a frame at frame {}, faster than world.max_speed, {}", speed,
                         to.point.frame.value, number_text(environment_.world.max_speed));
    });
  }

  void check_turn(const MoverRow& row, Point before, Point at) {
    const Point& after = row.point;
    const double earlier = (at.frame - before.frame).value;
    const double later = (after.frame - at.frame).value;
    const auto change = [&](double first, double second, double third) {
      return (third - second) / later - (second - first) / earlier;
    };
    const double x = change(before.place.x, at.place.x, after.place.x);
    const double y = change(before.place.y, at.place.y, after.place.y);
    const double acceleration = std::sqrt(x * x + y * y) / ((earlier + later) / 2);
    if (acceleration <= environment_.world.max_acceleration) return;
    swerving_.note(row.mover, [&] {
      return fmt::format("changes its step by {:.1f} at frame {}, more than world.max_acceleration, {}",
                         acceleration, at.frame.value, number_text(environment_.world.max_acceleration));
    });
  }

  /// A track skips a scan only if the sensor at one end of the gap is known to miss signals.
  void check_gap(const MoverRow& row, History& history) {
    const bool was_seen = history.last_seen != Frame();
    for (Frame frame = history.last.frame + Frame(1); was_seen && !history.absent && frame < row.point.frame;
         ++frame) {
      index_.each_seeing(between(history.last, row.point, frame),
                         [&](std::uint32_t /*sensor*/) { history.absent = true; });
    }
    bool seen = false;
    bool may_miss = false;
    index_.each_seeing(row.point, [&](std::uint32_t seeing) {
      const SensorSpec& sensor = environment_.sensors[seeing];
      seen = true;
      may_miss = may_miss || sensor.detection_rate < 1 || sensor.confusion > 0;
    });
    if (!seen) return;
    if (history.absent && !may_miss && !history.last_may_miss) {
      vanishing_.note(row.mover, [&] {
        return fmt::format(
            "is absent between frames {} and {}, so no one track can cover it; a "
            "sensors.detection_rate below 1 lets tracks bridge gaps",
            history.last_seen.value, row.point.frame.value);
      });
    }
    history.last_seen = row.point.frame;
    history.last_may_miss = may_miss;
    history.absent = false;
  }

  void note_cut(std::uint32_t mover) {
    cut_.note(mover, [&] {
      return fmt::format("goes on to frame {}, and is cut at world.frames, {}",
                         table_.movers[mover].frames.last.value, environment_.world.frames.value);
    });
  }

  const Environment& environment_;
  const SensorIndex& index_;
  const MoverTable& table_;
  std::vector<History> histories_;
  PathFlaw speeding_;
  PathFlaw swerving_;
  PathFlaw vanishing_;
  PathFlaw cut_;
};

}  // namespace

void advise_on_paths(const Environment& environment, const SensorIndex& index, Faults& faults) {
  const Scene& scene = *environment.scene;
  unseen_movers(*scene.vehicles, environment.world, index).warn("vehicle", faults);
  PathChecker(environment, index).check(faults);
  if (!scene.detections) unseen_movers(*scene.ghosts, environment.world, index).warn("ghost", faults);
}

}  // namespace dvmt
