#include "evaluation/harvest.hpp"

#include <algorithm>
#include <utility>

#include "evaluation/sorting.hpp"

namespace dvmt {

void HarvestWriter::send(Topic topic, Step step, UnitIndex node) {
  if (packet_.size() == 0) return;
  sections_[{topic, step}].put(node, packet_.view());
  packet_.clear();
}

Bytes HarvestWriter::take(Step complete) {
  constexpr std::size_t longest_head = 32;
  std::size_t size = longest_head;
  for (const auto& [key, section] : sections_) size += longest_head + section.size();
  Bytes harvest;
  harvest.reserve(size);
  ByteWriter head;
  head.put(complete);
  harvest += head.take();
  for (; !sections_.empty(); sections_.erase(sections_.begin())) {
    const auto& [key, section] = *sections_.begin();
    head.put(key.first, key.second, section.size());
    harvest += head.take();
    harvest += section.view();
  }
  return harvest;
}

std::size_t bytes_in(const Sections& sections) {
  std::size_t bytes = 0;
  for (const Bytes& section : sections) bytes += section.size();
  return bytes;
}

Packets::Packets(Sections sections) : sections_(std::move(sections)) {
  for (const Bytes& section : sections_) {
    for (ByteReader in(section); !in.done();) {
      const auto node = in.get<UnitIndex>();
      packets_.push_back({node, ByteReader(in.get<std::string_view>())});
    }
  }
  if (!std::ranges::is_sorted(packets_, {}, &Packet::node))
    packets_ =
        sorted_by<Packet>(packets_, [](const Packet& packet) { return std::tuple(packet.node.value); });
}

Step HarvestStore::add(std::string_view harvest) {
  ByteReader in(harvest);
  const auto complete = in.get<Step>();
  while (!in.done()) {
    std::pair<Topic, Step> key;
    in.read(key.first, key.second);
    sections_[key].push_back(in.get<Bytes>());
  }
  return complete;
}

Sections HarvestStore::take(Topic topic, Step step) {
  auto found = sections_.extract({topic, step});
  return found ? std::move(found.mapped()) : Sections();
}

}  // namespace dvmt
