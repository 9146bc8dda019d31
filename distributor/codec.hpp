// Encodes a struct field by field. A struct takes part by specializing `fields_of` with its member pointers.
#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <variant>
#include <vector>

#include "base/bytes.hpp"

namespace dvmt::codec {

template <class T>
inline constexpr std::nullptr_t fields_of = nullptr;
template <class T>
concept Listed = !std::is_null_pointer_v<decltype(fields_of<T>)>;
template <class T>
inline constexpr bool is_vector = false;
template <class T>
inline constexpr bool is_vector<std::vector<T>> = true;
template <class T>
inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;
template <class T>
inline constexpr bool is_variant = false;
template <class... T>
inline constexpr bool is_variant<std::variant<T...>> = true;

template <class T>
void put(ByteWriter& out, const T& value) {
  if constexpr (Listed<T>) {
    std::apply([&](auto... field) { (put(out, value.*field), ...); }, fields_of<T>);
  } else if constexpr (is_vector<T>) {
    out.put(value.size());
    for (const auto& item : value) put(out, item);
  } else if constexpr (is_optional<T>) {
    out.put(value.has_value());
    if (value) put(out, *value);
  } else if constexpr (is_variant<T>) {
    out.put(value.index());
    std::visit([&](const auto& held) { put(out, held); }, value);
  } else if constexpr (!std::is_empty_v<T>) {
    out.put(value);
  }
}

template <std::size_t candidate = 0, class Variant>
void choose(Variant& variant, std::size_t index) {
  if constexpr (candidate == std::variant_size_v<Variant>) {
    throw DecodeError("damaged data: a record of no known kind");
  } else if (index == candidate) {
    variant.template emplace<candidate>();
  } else {
    choose<candidate + 1>(variant, index);
  }
}

template <class T>
void get(ByteReader& in, T& value) {
  if constexpr (Listed<T>) {
    std::apply([&](auto... field) { (codec::get(in, value.*field), ...); }, fields_of<T>);
  } else if constexpr (is_vector<T>) {
    for (std::size_t left = in.count(); left > 0; --left) codec::get(in, value.emplace_back());
  } else if constexpr (is_optional<T>) {
    if (in.get<bool>()) codec::get(in, value.emplace());
  } else if constexpr (is_variant<T>) {
    choose(value, in.get<std::size_t>());
    std::visit([&](auto& held) { codec::get(in, held); }, value);
  } else if constexpr (!std::is_empty_v<T>) {
    in.read(value);
  }
}

template <class T>
Bytes pack(const T& value) {
  ByteWriter out;
  put(out, value);
  return out.take();
}

template <class T>
T unpack(std::string_view bytes) {
  ByteReader in(bytes);
  T value{};
  codec::get(in, value);
  if (!in.done()) throw DecodeError("damaged data: a record is too long");
  return value;
}

}  // namespace dvmt::codec
