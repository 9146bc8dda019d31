#include "base/hash.hpp"

#include <xxhash.h>

namespace dvmt {

std::uint64_t hash_bytes(std::string_view bytes, std::uint64_t chain) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), chain);
}

}  // namespace dvmt
