#include "tracking/motion.hpp"

#include <bit>
#include <cmath>

#include "base/math.hpp"

namespace dvmt {
namespace {

/// Cruising, turning and manoeuvring hard: deviations as shares of max_acceleration, and how common each is.
constexpr std::array<double, 3> mode_sizes{0.03, 0.15, 0.5};
constexpr std::array<double, 3> mode_shares{0.7, 0.25, 0.05};
/// The chance that a vehicle keeps its mode from one point to the next.
constexpr double mode_persistence = 0.7;
/// How far a vehicle's accelerations may be taken to lie along its heading, or across it; and how fast that
/// is learned from a point at which it is not cruising.
constexpr double most_lengthwise = 0.8;
constexpr double lengthwise_rate = 0.25;
/// Of new vehicles, this share is taken to be all but standing, at about this share of max_speed.
constexpr double standing_share = 0.2;
constexpr double standing_speed = 0.05;
/// The deviation of the others' velocity on each axis, as such a share.
constexpr double moving_speed = 0.6;

constexpr double least_density = 1e-200;
/// Of the number of a remembered step.
constexpr unsigned remembered_bits = 9;

/// The covariance of a state, in blocks.
struct Spread {
  Matrix2 place;
  Matrix2 cross;
  Matrix2 velocity;
};

/// The spread so many frames on, if the vehicle does not accelerate.
inline Spread coasted(const MotionState& state, double frames) {
  const Matrix2 velocity = state.velocity_error.matrix();
  const Matrix2 before{state.cross[0], state.cross[1], state.cross[2], state.cross[3]};
  const Matrix2 cross = before + frames * velocity;
  const Matrix2 place = state.place_error.matrix() + frames * (before.transposed() + cross);
  return {{place.xx, place.xy, place.xy, place.yy}, cross, velocity};
}

void store(Vector2 place, Vector2 velocity, const Spread& spread, MotionState& state) {
  state.x = static_cast<float>(place.x);
  state.y = static_cast<float>(place.y);
  state.vx = static_cast<float>(velocity.x);
  state.vy = static_cast<float>(velocity.y);
  state.place_error = Covariance(spread.place);
  // Without this margin, rounding could leave a very sure state with a variance below 0.
  state.velocity_error =
      Covariance(spread.velocity + Matrix2::diagonal(1e-6 * std::abs(spread.velocity.trace())));
  state.cross = {static_cast<float>(spread.cross.xx), static_cast<float>(spread.cross.xy),
                 static_cast<float>(spread.cross.yx), static_cast<float>(spread.cross.yy)};
}

/// 1 along the vehicle's heading and -1 across it, and less the less sure that heading is.
Matrix2 heading_axes(const MotionState& state) {
  const Vector2 velocity = state.velocity();
  const double squared_speed = dot(velocity, velocity);
  return (1 / (squared_speed + state.velocity_error.matrix().trace() + 1e-12)) *
         (2 * outer(velocity, velocity) - Matrix2::diagonal(squared_speed));
}

/// How the vehicle's accelerations are shared among the directions.
Matrix2 disturbance_shape(const MotionState& state, const Matrix2& axes) {
  return Matrix2::diagonal(1) + most_lengthwise / INT8_MAX * state.lengthwise * axes;
}

double mode_prior(const MotionState& state, std::size_t mode) {
  return mode_persistence / UINT8_MAX * state.mode[mode] + (1 - mode_persistence) * mode_shares[mode];
}

std::uint8_t in_255ths(double share) {
  return static_cast<std::uint8_t>(nearest_coordinate(share * UINT8_MAX));
}

double normal_density(Vector2 error, const Matrix2& covariance) {
  return portable::exp(-dot(error, covariance.inverse() * error) / 2) /
         (2 * portable::pi * std::sqrt(covariance.determinant()));
}

}  // namespace

MotionModel::MotionModel(const WorldSpec& world)
    : remembered_(1U << remembered_bits), max_speed_(world.max_speed) {
  for (std::size_t i = 0; i < mode_sizes.size(); ++i) {
    const double deviation = mode_sizes[i] * world.max_acceleration;
    disturbance_[i] = deviation * deviation;
  }
}

MotionState MotionModel::start(const PositionFix& fix) const {
  MotionState state{fix.x, fix.y,     0,
                    0,     fix.error, Covariance(Matrix2::diagonal(max_speed_ * max_speed_ / 2))};
  for (std::size_t i = 0; i < mode_shares.size(); ++i) state.mode[i] = in_255ths(mode_shares[i]);
  return state;
}

Motion MotionModel::depart(const MotionState& first, const Move& move) const {
  Motion motion = advance(first, move);
  const Matrix2 noise = first.place_error.matrix() + move.fix.error.matrix();
  const Vector2 step = move.step + move.fix.offset() - first.offset();
  const auto at_speed = [&](double share) {
    const double deviation = share * max_speed_ * move.frames;
    return normal_density(step, noise + Matrix2::diagonal(deviation * deviation));
  };
  motion.density = (1 - standing_share) * at_speed(moving_speed) + standing_share * at_speed(standing_speed) +
                   least_density;
  return motion;
}

Matrix2 MotionModel::place_error(const MotionState& state, int frames) const {
  double disturbance = 0;
  for (std::size_t i = 0; i < mode_shares.size(); ++i) disturbance += mode_prior(state, i) * disturbance_[i];
  return coasted(state, frames).place +
         disturbance * frames * frames * frames / 3 * disturbance_shape(state, heading_axes(state));
}

MotionState MotionModel::refine(const MotionState& state, const PositionFix& further) {
  const Spread spread = coasted(state, 0);
  const Matrix2 noise = further.error.matrix();
  const Matrix2 inverse = (spread.place + noise).inverse();
  const Vector2 pull = inverse * (further.offset() - state.offset());
  MotionState next = state;
  store(state.offset() + spread.place * pull, state.velocity() + spread.cross.transposed() * pull,
        {noise * inverse * spread.place, noise * inverse * spread.cross,
         spread.velocity - spread.cross.transposed() * inverse * spread.cross},
        next);
  return next;
}

Motion MotionModel::advance(const MotionState& state, const Move& move) const {
  struct Question {
    Vector2 step;
    MotionState state;
    int frames;
    float x;
    float y;
    Covariance error;
    int unused = 0;
  };
  const auto question = std::bit_cast<decltype(Remembered::question)>(
      Question{move.step, state, move.frames, move.fix.x, move.fix.y, move.fix.error});
  const std::uint64_t mixed = (question[0] >> 24U) + (question[1] >> 36U) + question[2] + question[3];
  Remembered& remembered = remembered_[mixed * 0x9E3779B97F4A7C15ULL >> (64 - remembered_bits)];
  std::uint64_t difference = 0;
  for (std::size_t i = 0; i < question.size(); ++i) difference |= question[i] ^ remembered.question[i];
  if (difference != 0) remembered = {question, filter_step(state, move)};
  return remembered.answer;
}

Motion MotionModel::filter_step(const MotionState& state, const Move& move) const {
  const double frames = move.frames;
  const Vector2 error = move.step + move.fix.offset() - state.offset() - frames * state.velocity();
  const Matrix2 noise = move.fix.error.matrix();
  const Spread coasting = coasted(state, frames);
  const Matrix2 axes = heading_axes(state);
  const Matrix2 shape = disturbance_shape(state, axes);

  std::array<Matrix2, 3> inverses;
  std::array<double, 3> weights{};
  double density = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const Matrix2 expected = coasting.place + noise + disturbance_[i] * frames * frames * frames / 3 * shape;
    inverses[i] = expected.inverse();
    weights[i] = mode_prior(state, i) * portable::exp(-std::abs(dot(error, inverses[i] * error)) / 2) *
                 std::sqrt(std::abs(inverses[i].determinant())) / (2 * portable::pi);
    density += weights[i];
  }
  // A point that no mode explains can still come in a message. The widest mode takes it.
  weights.back() += least_density;
  density += least_density;

  // Collapse the three updates into one with the same mean and covariance. A mode's estimate of the place is
  // the new point less `noise * pull`.
  MotionState next;
  Vector2 pull;
  Vector2 change;
  Spread sums;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double weight = weights[i] / density;
    const Matrix2 cross = coasting.cross + disturbance_[i] * frames * frames / 2 * shape;
    const Matrix2 gain = inverses[i] * cross;
    const Vector2 own_pull = inverses[i] * error;
    const Vector2 own_change = cross.transposed() * own_pull;
    next.mode[i] = in_255ths(weight);
    pull = pull + weight * own_pull;
    change = change + weight * own_change;
    sums.place = sums.place + weight * (outer(own_pull, own_pull) - inverses[i]);
    sums.cross = sums.cross + weight * (gain - outer(own_pull, own_change));
    sums.velocity = sums.velocity + weight * (disturbance_[i] * frames * shape - cross.transposed() * gain +
                                              outer(own_change, own_change));
  }
  store(move.fix.offset() - noise * pull, state.velocity() + change,
        {noise + noise * (sums.place - outer(pull, pull)) * noise, noise * (sums.cross + outer(pull, change)),
         coasting.velocity + sums.velocity - outer(change, change)},
        next);
  const double lengthwise = INT8_MAX * dot(change, axes * change) / (dot(change, change) + 1e-12);
  const double rate = lengthwise_rate * (1 - weights.front() / density);
  next.lengthwise =
      static_cast<std::int8_t>(nearest_coordinate(state.lengthwise + rate * (lengthwise - state.lengthwise)));
  return {next, density};
}

}  // namespace dvmt
