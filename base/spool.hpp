// Bytes that are written once and then only read, and that may be too many to keep in memory. Beyond a small
// size they go to a nameless temporary file, which is mapped. If no such file can be written, they stay in
// memory.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace dvmt {

/// Copies share the bytes. Safe to use from several threads, and in forked processes.
class SpooledBytes {
 public:
  /// About the most that a reader keeps in memory.
  static constexpr std::size_t block_size = std::size_t{128} << 10U;

  SpooledBytes() = default;
  /// These stay in memory.
  explicit SpooledBytes(std::string bytes);

  /// What is read of it takes up memory until `release`.
  std::string_view view() const { return view_; }
  /// Gives that memory back. Views stay valid.
  void release() const;
  /// For a reader that has moved from one offset to another: releases now and then.
  void passed(std::size_t from, std::size_t to) const {
    if (from / block_size != to / block_size) release();
  }

  /// Calls `visit` with all the bytes, a block at a time.
  template <class Visit>
  void each_block(Visit visit) const {
    for (std::size_t at = 0; at < view_.size(); at += block_size) {
      visit(view_.substr(at, block_size));
      release();
    }
  }

 private:
  friend class Spool;

  std::shared_ptr<const void> owner_;
  std::string_view view_;
  bool is_mapped_ = false;
};

/// As in base/hash.hpp, a block at a time.
std::uint64_t hash_bytes(const SpooledBytes& bytes, std::uint64_t chain);

class Spool {
 public:
  Spool() = default;
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  void append(std::string_view bytes);
  std::size_t size() const { return written_ + pending_.size(); }
  /// To be called once.
  SpooledBytes finish();

 private:
  void flush();
  SpooledBytes map() const;

  std::string pending_;
  int descriptor_ = -1;
  std::size_t written_ = 0;
  bool stays_in_memory_ = false;
};

}  // namespace dvmt
