// How the nodes' results travel to the evaluation. A harvest is what one process hands over at one time: a
// packet of bytes for each node, topic and step. The packets wait unread until their step comes, and are then
// read in the order of the nodes, whichever processes sent them.
#pragma once

#include <map>
#include <vector>

#include "base/bytes.hpp"
#include "evaluation/steps.hpp"

namespace dvmt {

enum class Topic : std::uint8_t { tracks, views, products, milestones, solutions, totals };

class HarvestWriter {
 public:
  /// Where the next packet is written.
  ByteWriter& packet() { return packet_; }
  /// Ends that packet. An empty one is dropped.
  void send(Topic topic, Step step, UnitIndex node);

  /// The process has now sent all that it has for the steps before `complete`.
  Bytes take(Step complete);

 private:
  ByteWriter packet_;
  std::map<std::pair<Topic, Step>, ByteWriter> sections_;
};

/// The packets of one topic and step, unread: a string for each harvest that had any.
using Sections = std::vector<Bytes>;

std::size_t bytes_in(const Sections& sections);

/// Those of one topic and step, by node. A node may have several, which are in the order of their sending.
class Packets {
 public:
  struct Packet {
    UnitIndex node;
    ByteReader in;
  };

  explicit Packets(Sections sections);
  Packets(const Packets&) = delete;
  Packets& operator=(const Packets&) = delete;

  auto begin() { return packets_.begin(); }
  auto end() { return packets_.end(); }

 private:
  Sections sections_;
  std::vector<Packet> packets_;
};

class HarvestStore {
 public:
  /// Returns the step before which the harvest's process is complete.
  Step add(std::string_view harvest);
  Sections take(Topic topic, Step step);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(sections_);
  }

 private:
  std::map<std::pair<Topic, Step>, Sections> sections_;
};

/// Eight bytes as they are: for hashes and the like, which a number of variable length would not shorten.
inline void put_word(ByteWriter& out, std::uint64_t word) {
  out.write(sizeof word, [word](char* at) {
    for (unsigned byte = 0; byte < sizeof word; ++byte) at[byte] = static_cast<char>(word >> (8 * byte));
    return at + sizeof word;
  });
}

inline std::uint64_t get_word(ByteReader& in) {
  const std::string_view rest = in.rest();
  std::uint64_t word = 0;
  if (rest.size() < sizeof word) throw DecodeError("damaged data: a word is cut short");
  std::memcpy(&word, rest.data(), sizeof word);
  in = ByteReader(rest.substr(sizeof word));
  return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

}  // namespace dvmt
