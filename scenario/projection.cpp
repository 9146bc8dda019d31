// After Snyder, Map Projections: A Working Manual (1987), chapter 21. This uses libm, which is safe as no run
// calls it: it serves only to import a recording and to export an answer.
#include "scenario/projection.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace dvmt {
namespace {

constexpr double equatorial_radius = 6378137;
constexpr double eccentricity = 0.0818191908426215;
constexpr double degree = std::numbers::pi / 180;

double flattening_term(double latitude) {
  return eccentricity * std::atanh(eccentricity * std::sin(latitude));
}

double conformal_latitude(double latitude) {
  return std::atan(std::sinh(std::asinh(std::tan(latitude)) - flattening_term(latitude)));
}

double geodetic_latitude(double conformal) {
  double latitude = conformal;
  // Each round gains more than two digits.
  for (int round = 0; round < 7; ++round) {
    latitude = std::atan(std::sinh(std::asinh(std::tan(conformal)) + flattening_term(latitude)));
  }
  return latitude;
}

}  // namespace

Projection::Projection(LatLon origin) : origin_(origin) {
  // At a pole the scale would be 0 / 0.
  const double latitude = std::clamp(origin.latitude, -89.999999, 89.999999) * degree;
  sine_ = std::sin(conformal_latitude(latitude));
  cosine_ = std::cos(conformal_latitude(latitude));
  const double squeeze = eccentricity * std::sin(latitude);
  diameter_ = 2 * equatorial_radius * std::cos(latitude) / (std::sqrt(1 - squeeze * squeeze) * cosine_);
}

Metres Projection::to_plane(LatLon position) const {
  const double latitude = conformal_latitude(position.latitude * degree);
  const double east = (position.longitude - origin_.longitude) * degree;
  const double inward = std::cos(latitude) * std::cos(east);
  const double scale = diameter_ / std::max(1 + sine_ * std::sin(latitude) + cosine_ * inward, 1e-12);
  return {scale * std::cos(latitude) * std::sin(east),
          scale * (cosine_ * std::sin(latitude) - sine_ * inward)};
}

LatLon Projection::to_globe(Metres place) const {
  // The point on the unit sphere, as east, north and up at the origin.
  const double u = place.x / diameter_;
  const double v = place.y / diameter_;
  const double scale = 2 / (1 + u * u + v * v);
  const double up = scale - 1;
  const double inward = up * cosine_ - scale * v * sine_;
  const double conformal = std::atan2(up * sine_ + scale * v * cosine_, std::hypot(scale * u, inward));
  return {geodetic_latitude(conformal) / degree,
          std::remainder(origin_.longitude + std::atan2(scale * u, inward) / degree, 360)};
}

}  // namespace dvmt
