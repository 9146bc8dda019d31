// Between latitude and longitude and the plane in which the nodes work.
#pragma once

namespace dvmt {

/// Degrees on the WGS 84 ellipsoid.
struct LatLon {
  double latitude = 0;
  double longitude = 0;
  friend bool operator==(LatLon, LatLon) = default;
};

/// East and north of a projection's origin.
struct Metres {
  double x = 0;
  double y = 0;
};

/// An oblique stereographic projection. It keeps angles, is true to scale at its origin, and stretches
/// distances by 0.6% at 1,000 km from there.
class Projection {
 public:
  explicit Projection(LatLon origin);

  LatLon origin() const { return origin_; }
  Metres to_plane(LatLon position) const;
  LatLon to_globe(Metres place) const;
  friend bool operator==(const Projection&, const Projection&) = default;

 private:
  LatLon origin_;
  /// Of the origin's latitude on the conformal sphere.
  double sine_ = 0;
  double cosine_ = 1;
  double diameter_ = 0;
};

}  // namespace dvmt
