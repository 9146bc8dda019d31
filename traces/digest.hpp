// A running hash of numbers. Every event of every execution goes through it, so the numbers are folded in as
// they come, 16 bytes to a multiplication, and not first written out for a library to hash.
#pragma once

#include <array>
#include <cstdint>
#include <type_traits>

namespace dvmt {

class Digest {
 public:
  /// Takes integers, enumerators and quantities. How they are split among calls matters.
  template <class... T>
  [[gnu::always_inline]] void add(const T&... numbers) {
    constexpr std::size_t count = ((sizeof(T) > 4 ? 2 : 1) + ...);
    std::array<std::uint64_t, (count + 3) / 4 * 2> words{};
    std::size_t half = 0;
    const auto put = [&](std::uint64_t bits) {
      words[half / 2] |= (bits & UINT32_MAX) << (half % 2 * 32);
      ++half;
    };
    ((put(bits_of(numbers)), sizeof(T) > 4 ? put(bits_of(numbers) >> 32U) : void()), ...);
    for (std::size_t i = 0; i < words.size(); i += 2) fold(words[i], words[i + 1]);
  }

  std::uint64_t value() const { return state_; }

 private:
  template <class T>
  static std::uint64_t bits_of(T number) {
    if constexpr (std::is_class_v<T>) {
      return bits_of(number.value);
    } else {
      return static_cast<std::uint64_t>(number);
    }
  }

  void fold(std::uint64_t first, std::uint64_t second) {
    __extension__ using Wide = unsigned __int128;
    const Wide product = Wide{first ^ 0x9E3779B97F4A7C15ULL} * (second ^ state_);
    state_ = static_cast<std::uint64_t>(product >> 64U) ^ static_cast<std::uint64_t>(product);
  }

  std::uint64_t state_ = 0xBF58476D1CE4E5B9ULL;
};

}  // namespace dvmt
