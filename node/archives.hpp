// The two directions of an archive, over the bytes of a checkpoint. A node's own types go through the archive
// that strategies use. That one is installed, and so cannot rest on a library such as cereal.
#pragma once

#include <functional>

#include "base/bytes.hpp"
#include "dvmt/archive.hpp"

namespace dvmt {

class SavingArchive final : public strategy::Archive {
 public:
  explicit SavingArchive(ByteWriter& out) : out_(out) {}

  bool restoring() const override { return false; }
  std::size_t length(std::size_t present) override {
    out_.put(present);
    return present;
  }
  void bytes(void* data, std::size_t size) override { out_.append({static_cast<const char*>(data), size}); }

 private:
  ByteWriter& out_;
};

/// Gives the same bytes in pieces, so that a large state is never in memory twice.
class StreamingArchive final : public strategy::Archive {
 public:
  explicit StreamingArchive(std::function<void(std::string_view)> write) : write_(std::move(write)) {}

  bool restoring() const override { return false; }
  std::size_t length(std::size_t present) override { return saving_.length(present); }
  void bytes(void* data, std::size_t size) override {
    saving_.bytes(data, size);
    if (piece_.size() >= piece_size) flush();
  }
  /// To be called at the end.
  void flush() {
    write_(piece_.view());
    piece_.clear();
  }

 private:
  /// Small enough to stay in the processor's cache until it is written.
  static constexpr std::size_t piece_size = std::size_t{256} << 10U;

  std::function<void(std::string_view)> write_;
  ByteWriter piece_;
  SavingArchive saving_{piece_};
};

/// Throws DecodeError if the bytes run out.
class RestoringArchive final : public strategy::Archive {
 public:
  explicit RestoringArchive(ByteReader& in) : in_(in) {}

  bool restoring() const override { return true; }
  std::size_t length(std::size_t /*present*/) override { return in_.count(); }
  void bytes(void* data, std::size_t size) override {
    const std::string_view rest = in_.rest();
    if (size > rest.size()) throw DecodeError("damaged data: a saved state is cut short");
    rest.copy(static_cast<char*>(data), size);
    in_ = ByteReader(rest.substr(size));
  }

 private:
  ByteReader& in_;
};

}  // namespace dvmt
