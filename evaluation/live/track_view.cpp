#include "evaluation/live/track_view.hpp"

#include <bit>

#include "evaluation/harvest.hpp"

namespace dvmt {

void put(ByteWriter& out, const TrackView& view, std::span<const std::uint64_t> origins) {
  out.put(view.point.frame, view.age, view.vehicle_class, view.evidence,
          2 * origins.size() + (view.second_hand ? 1 : 0));
  put_word(out, word_of(static_cast<std::uint32_t>(view.point.place.x),
                        static_cast<std::uint32_t>(view.point.place.y)));
  put_word(out, word_of(std::bit_cast<std::uint32_t>(view.variance), view.label));
  for (const std::uint64_t origin : origins) put_word(out, origin);
}

void get(ByteReader& in, TrackView& view, std::vector<std::uint64_t>& origins) {
  in.read(view.point.frame, view.age, view.vehicle_class, view.evidence);
  const std::size_t flags = in.count();
  view.second_hand = flags % 2 == 1;
  view.new_origins = static_cast<std::uint32_t>(flags / 2);
  const std::uint64_t place = get_word(in);
  view.point.place = {static_cast<std::int32_t>(place >> 32U), static_cast<std::int32_t>(place)};
  const std::uint64_t more = get_word(in);
  view.variance = std::bit_cast<float>(static_cast<std::uint32_t>(more >> 32U));
  view.label = static_cast<std::uint32_t>(more);
  origins.resize(view.new_origins);
  for (std::uint64_t& origin : origins) origin = get_word(in);
}

}  // namespace dvmt
