#pragma once

#include <cstdint>
#include <string_view>

namespace dvmt {

/// XXH3 of the bytes. Passing one result as the next call's `chain` hashes a sequence.
std::uint64_t hash_bytes(std::string_view bytes, std::uint64_t chain = 0);

/// Folds one number into a hash (the SplitMix64 finalizer).
constexpr std::uint64_t hash_with(std::uint64_t hash, std::uint64_t number) {
  std::uint64_t z = (hash ^ (hash >> 29U)) * 0xD6E8FEB86659FD93ULL + number + 0x9E3779B97F4A7C15ULL;
  z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  z = (z ^ (z >> 27U)) * 0x94D049BB133111EBULL;
  return z ^ (z >> 31U);
}

}  // namespace dvmt
