// The two directions of an archive, over the bytes of a checkpoint. A node's own types go through the archive
// that strategies use. That one is installed, and so cannot rest on a library such as cereal.
#pragma once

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
