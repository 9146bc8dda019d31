// A whole world at once, for those who draw it. A run takes it frame by frame, from Truth and SignalSource.
#pragma once

#include <string>
#include <vector>

#include "scenario/environment.hpp"
#include "world/signal.hpp"

namespace dvmt {

struct Vehicle {
  std::string name;
  ClassId vehicle_class;
  /// In rising frames, with gaps where the vehicle is absent.
  std::vector<Point> path;
  /// For each point of the path, whether any sensor reported it.
  std::vector<bool> reported;
};

struct Ghost {
  /// Empty for a reflection.
  std::string name;
  std::vector<Point> path;
};

struct World {
  /// The truth: listed vehicles, then traffic, without ghosts.
  std::vector<Vehicle> vehicles;
  /// For each of Environment::sensors, its signals in rising order.
  std::vector<std::vector<Signal>> signals;
};

World make_world(const Environment& environment);

/// With no signals.
World make_truth(const Environment& environment);

/// What simulated sensors report although it is not there: the listed ghosts, then the reflections.
std::vector<Ghost> make_ghosts(const Environment& environment);

}  // namespace dvmt
