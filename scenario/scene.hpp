// What moves in the world, as the files give it.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "scenario/environment.hpp"
#include "scenario/frame_rows.hpp"
#include "scenario/text/faults.hpp"

namespace dvmt {

/// Of clutter, and of whatever gives none of its own.
inline constexpr Belief usual_strength{9000};

/// A vehicle or a ghost with its whole path, as a YAML file lists it or an import makes it.
struct Mover {
  std::string name;
  ClassId vehicle_class;
  /// In rising frames, which may run past the world's last.
  std::vector<Point> path;
  /// One for each point.
  std::vector<Belief> strengths;
  Where where;
};

using Movers = std::vector<Mover>;

/// A vehicle or a ghost of a MoverTable.
struct ListedMover {
  std::string name;
  ClassId vehicle_class;
  /// From its first row to its last, which may be past the world's last frame.
  FrameSpan frames;
  Where where;
};

struct MoverRow {
  Point point;
  /// An index of MoverTable::movers.
  std::uint32_t mover = 0;
  Belief strength;
};

struct MoverTable {
  std::vector<ListedMover> movers;
  /// Within a frame, by mover.
  FrameRows<MoverRow> rows;
};

struct RecordedSignal {
  Point point;
  ClassId signal_class;
  Belief strength;
  /// None: every sensor that covers the place.
  std::optional<SensorId> sensor;
  friend auto operator<=>(const RecordedSignal&, const RecordedSignal&) = default;
};

struct RecordedSignals {
  /// In rising order, without repeats.
  FrameRows<RecordedSignal> rows;
  /// Where each was first named.
  std::map<ClassId, Where> classes;
  std::map<SensorId, Where> sensors;
};

/// Both ends included.
template <class T>
struct Between {
  T least{};
  T most{};
};

struct Traffic {
  std::int64_t count = 0;
  Between<std::int64_t> frames;
  Between<double> speed;
  double turn_degrees = 0;
  std::vector<ClassId> classes;
  Belief strength;
};

/// Ghosts that keep a fixed offset from a real vehicle for a few frames.
struct Reflections {
  double rate = 0;
  Between<std::int64_t> frames;
  Between<double> distance;
  Belief strength;
};

/// Stretches of a few frames in which a vehicle's signals are weak.
struct Fading {
  double rate = 0;
  Between<std::int64_t> frames;
  Belief strength;
};

/// The runs of a sweep share what was read from files.
struct Scene {
  std::shared_ptr<const MoverTable> vehicles;
  std::shared_ptr<const MoverTable> ghosts;
  Traffic traffic;
  Reflections reflections;
  Fading fading;
  /// Null where sensors are simulated.
  std::shared_ptr<const RecordedSignals> detections;
};

MoverTable tabulated(const Movers& movers);

/// The signal classes that a vehicle class emits, rising.
std::vector<ClassId> signals_of(const Grammar& grammar, ClassId vehicle_class);
/// Every signal class, rising.
std::vector<ClassId> signals_of(const Grammar& grammar);

/// "traffic-7". They count from 1.
std::string traffic_name(std::int64_t number);

}  // namespace dvmt
