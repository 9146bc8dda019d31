// The one binary encoding: variable-length integers, the same on every machine. Digests hash these bytes
// and every node execution writes some, so the encoding is fixed here and inlined, not left to a library.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>
#include <string>
#include <string_view>
#include <type_traits>

#include "base/error.hpp"
#include "base/types.hpp"

namespace dvmt {

using Bytes = std::string;

template <class T>
inline constexpr bool is_number = std::is_integral_v<T> || std::is_enum_v<T>;
template <class Tag, class Rep>
inline constexpr bool is_number<Quantity<Tag, Rep>> = true;

constexpr std::uint64_t word_of(std::uint32_t high, std::uint32_t low) {
  return std::uint64_t{high} << 32U | low;
}

class ByteWriter {
 public:
  /// Adds integers, enumerators and quantities.
  template <class... T>
    requires(is_number<T> && ...)
  void put(const T&... numbers) {
    write(10 * sizeof...(T), [&](char* at) {
      ((at = encode(at, numbers)), ...);
      return at;
    });
  }
  void put(double number) { put(std::bit_cast<std::uint64_t>(number)); }
  void put(std::string_view text) {
    put(text.size());
    append(text);
  }
  template <class... T>
    requires(sizeof...(T) > 1 && !(is_number<T> && ...))
  void put(const T&... values) {
    (put(values), ...);
  }
  /// Adds bytes with no length before them.
  void append(std::string_view bytes) {
    if (bytes.empty()) return;
    std::memcpy(room(bytes.size()), bytes.data(), bytes.size());
    size_ += bytes.size();
  }

  /// Lets `fill` write up to `most` bytes from the pointer that it is given. It returns where it stopped.
  template <class Fill>
  void write(std::size_t most, Fill&& fill) {
    const char* end = fill(room(most));
    size_ = static_cast<std::size_t>(end - buffer_.data());
  }

  std::size_t size() const { return size_; }
  std::string_view view() const { return {buffer_.data(), size_}; }
  void clear() { size_ = 0; }
  Bytes take() {
    buffer_.resize(size_);
    size_ = 0;
    Bytes taken;
    taken.swap(buffer_);
    return taken;
  }

 private:
  template <class T>
  static char* encode(char* at, T number) {
    if constexpr (std::is_class_v<T>) {
      return encode(at, number.value);
    } else {
      auto rest = static_cast<std::uint64_t>(number);
      if constexpr (std::is_signed_v<T>) rest = (rest << 1U) ^ (number < 0 ? ~std::uint64_t{0} : 0);
      for (; rest >= 0x80; rest >>= 7U) *at++ = static_cast<char>(rest | 0x80U);
      *at++ = static_cast<char>(rest);
      return at;
    }
  }
  [[gnu::noinline]] void grow(std::size_t count) { buffer_.resize(2 * size_ + count + 48); }
  [[gnu::always_inline]] char* room(std::size_t count) {
    if (buffer_.size() - size_ < count) grow(count);
    return buffer_.data() + size_;
  }

  Bytes buffer_;
  std::size_t size_ = 0;
};

struct DecodeError : RunError {
  using RunError::RunError;
};

/// Reads what a ByteWriter wrote. Every length is checked against the bytes that remain.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  template <class T>
  T get() {
    if constexpr (std::is_same_v<T, std::string_view> || std::is_same_v<T, std::string>) {
      const std::size_t size = count();
      const std::string_view text = rest_.substr(0, size);
      rest_.remove_prefix(size);
      return T(text);
    } else if constexpr (std::is_same_v<T, double>) {
      return std::bit_cast<double>(varint());
    } else if constexpr (std::is_enum_v<T>) {
      return static_cast<T>(get<std::underlying_type_t<T>>());
    } else if constexpr (std::is_signed_v<T>) {
      const std::uint64_t raw = varint();
      return narrow<T>(static_cast<std::int64_t>((raw >> 1U) ^ (0 - (raw & 1U))));
    } else if constexpr (std::is_integral_v<T>) {
      return narrow<T>(varint());
    } else {
      return T(get<decltype(T::value)>());
    }
  }
  template <class... T>
  void read(T&... values) {
    ((values = get<T>()), ...);
  }
  /// The length of a sequence whose items take a byte or more each.
  std::size_t count() {
    const std::uint64_t size = varint();
    if (size > rest_.size()) throw DecodeError("damaged data: a length runs past the end");
    return size;
  }

  bool done() const { return rest_.empty(); }
  std::string_view rest() const { return rest_; }

 private:
  template <class T, class Wide>
  static T narrow(Wide wide) {
    if (wide < Wide{std::numeric_limits<T>::min()} || wide > Wide{std::numeric_limits<T>::max()}) {
      throw DecodeError("damaged data: a number is out of range");
    }
    return static_cast<T>(wide);
  }
  std::uint64_t varint() {
    std::uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const auto byte = static_cast<unsigned char>(rest_.front());
      rest_.remove_prefix(1);
      number |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return number;
    }
    throw DecodeError("damaged data: a number is cut short");
  }

  std::string_view rest_;
};

}  // namespace dvmt
