#include "evaluation/output.hpp"

#include <type_traits>

#include "evaluation/harvest.hpp"

namespace dvmt {
namespace {

/// A batch starts with a number that has the kind of its rows in the low byte, and its size above that.
constexpr std::size_t head_size = sizeof(std::uint64_t);

template <class Row>
constexpr std::uint64_t kind_of_row = std::is_same_v<Row, AnswerPart>      ? 1
                                      : std::is_same_v<Row, PicturePoint>  ? 2
                                      : std::is_same_v<Row, NamedSolution> ? 3
                                      : std::is_same_v<Row, Progress>      ? 4
                                                                           : 5;

/// Calls `io` with the fields of a row, for writing or for reading.
template <class Row, class Io>
void row_fields(Row& row, Io&& io) {
  using Plain = std::remove_const_t<Row>;
  if constexpr (std::is_same_v<Plain, AnswerPart>) {
    io(row.track, row.vehicle_class, row.first_frame, row.is_last);
  } else if constexpr (std::is_same_v<Plain, PicturePoint>) {
    io(row.point.frame, row.point.place.x, row.point.place.y, row.track);
  } else if constexpr (std::is_same_v<Plain, NamedSolution>) {
    io(row.vehicle, row.node, row.time, row.belief);
  } else if constexpr (std::is_same_v<Plain, Progress>) {
    io(row.time, row.points, row.longest);
  } else {
    io(row.frame, row.gospa, row.missed, row.false_tracks);
  }
}

void put_path(ByteWriter& out, const std::vector<Point>& points) {
  out.put(points.size(), points.front().frame);
  Place before;
  for (const Point& point : points) {
    out.put(point.place.x - before.x, point.place.y - before.y);
    before = point.place;
  }
}

void get_path(ByteReader& in, std::vector<Point>& points) {
  points.resize(in.count());
  Point next{in.get<Frame>()};
  for (Point& point : points) {
    next.place.x += in.get<std::int32_t>();
    next.place.y += in.get<std::int32_t>();
    point = next;
    ++next.frame;
  }
}

}  // namespace

template <class Row>
void Output::add(const std::vector<Row>& batch) {
  if (batch.empty()) return;
  ByteWriter out;
  out.put(batch.size());
  for (const Row& row : batch) {
    row_fields(row, [&](const auto&... fields) { out.put(fields...); });
    if constexpr (std::is_same_v<Row, AnswerPart>) put_path(out, row.points);
  }
  ByteWriter head;
  put_word(head, std::uint64_t{out.size()} << 8U | kind_of_row<Row>);
  log_.append(head.view());
  log_.append(out.view());
}

template <class Row>
bool Output::read(Position& position, std::vector<Row>& batch) const {
  for (Bytes bytes; position < log_.size();) {
    log_.read(position, head_size, bytes);
    ByteReader in(bytes);
    const std::uint64_t head = get_word(in);
    const std::uint64_t size = head >> 8U;
    position += head_size + size;
    if ((head & 0xFFU) != kind_of_row<Row>) continue;
    log_.read(position - size, size, bytes);
    in = ByteReader(bytes);
    batch.resize(in.count());
    for (Row& row : batch) {
      row_fields(row, [&](auto&... fields) { in.read(fields...); });
      if constexpr (std::is_same_v<Row, AnswerPart>) get_path(in, row.points);
    }
    return true;
  }
  return false;
}

template void Output::add(const std::vector<AnswerPart>&);
template bool Output::read(Position&, std::vector<AnswerPart>&) const;
template void Output::add(const std::vector<PicturePoint>&);
template bool Output::read(Position&, std::vector<PicturePoint>&) const;
template void Output::add(const std::vector<NamedSolution>&);
template bool Output::read(Position&, std::vector<NamedSolution>&) const;
template void Output::add(const std::vector<Progress>&);
template bool Output::read(Position&, std::vector<Progress>&) const;
template void Output::add(const std::vector<FrameScore>&);
template bool Output::read(Position&, std::vector<FrameScore>&) const;

}  // namespace dvmt
