// Carries state into a checkpoint and back. One list of members serves both directions, so they cannot
// disagree:
//
//   void serialize(Archive& archive) { archive(count_, last_heard_); }
//
// Only the build that wrote a checkpoint reads it, so plain values are copied as they lie in memory.
#pragma once

#include <cstddef>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

namespace dvmt::strategy {

/// Later releases add virtual functions only at the end.
class Archive {
 public:
  /// Saves the values, or overwrites them with what was saved. Each may be:
  /// - a number, an enumerator, or a struct of those, which must hold no pointer;
  /// - of a class with a member `serialize(Archive&)`;
  /// - a string, optional, pair, tuple, array, vector, deque, list, set or map of any of these.
  template <class... T>
  void operator()(T&... values) {
    (transfer(values), ...);
  }

  /// The same for `count` values that lie in a row.
  template <class T>
  void items(T* first, std::size_t count) {
    if constexpr (is_plain<T>()) {
      bytes(first, count * sizeof(T));
    } else {
      for (std::size_t i = 0; i < count; ++i) transfer(first[i]);
    }
  }

  /// Whether values are being overwritten, and not saved.
  virtual bool restoring() const = 0;
  /// Saves the length of a sequence whose items take a byte or more each, or else returns the saved one.
  virtual std::size_t length(std::size_t present) = 0;
  virtual void bytes(void* data, std::size_t size) = 0;

 protected:
  ~Archive() = default;

 private:
  template <class T>
  static constexpr bool describes_itself = requires(T& value, Archive& archive) { value.serialize(archive); };
  template <class T>
  static constexpr bool is_pair = requires { typename T::second_type; };
  template <class T>
  static constexpr bool is_optional =
      requires { requires std::is_same_v<T, std::optional<typename T::value_type>>; };
  template <class T>
  static constexpr bool is_tuple = requires { std::tuple_size<T>::value; };
  template <class T>
  static constexpr bool is_range = requires(T& value) { value.begin(); };

  /// Whether its bytes are all there is to it.
  template <class T>
  static constexpr bool is_plain() {
    if constexpr (describes_itself<T> || std::is_pointer_v<T>) {
      return false;
    } else if constexpr (is_pair<T>) {
      return is_plain<typename T::first_type>() && is_plain<typename T::second_type>();
    } else if constexpr (is_optional<T> || (is_range<T> && is_tuple<T>)) {
      return is_plain<typename T::value_type>();
    } else {
      // Such a range would be a view, and what cannot be assigned holds a reference.
      return std::is_trivially_copyable_v<T> && !is_range<T> && std::is_copy_assignable_v<T>;
    }
  }

  template <class T>
  void transfer(T& value) {
    if constexpr (describes_itself<T>) {
      value.serialize(*this);
    } else if constexpr (is_plain<T>()) {
      bytes(&value, sizeof(T));
    } else if constexpr (requires { typename T::key_type; }) {
      transfer_sorted(value);
    } else if constexpr (requires { value.resize(0); }) {
      transfer_sequence(value);
    } else if constexpr (is_optional<T>) {
      bool present = value.has_value();
      transfer(present);
      if (restoring()) present ? void(value.emplace()) : value.reset();
      if (value) transfer(*value);
    } else {
      static_assert(is_tuple<T>,
                    "a pointer or view cannot be saved, and any other class needs a member `serialize`");
      std::apply(*this, value);
    }
  }

  template <class T>
  void transfer_sequence(T& sequence) {
    sequence.resize(length(sequence.size()));
    if constexpr (requires { sequence.data(); }) {
      items(sequence.data(), sequence.size());
    } else if constexpr (std::is_same_v<typename T::value_type, bool>) {
      for (auto&& bit : sequence) {
        bool value = bit;
        transfer(value);
        bit = value;
      }
    } else {
      for (auto& item : sequence) transfer(item);
    }
  }

  template <class T>
  void transfer_sorted(T& container) {
    static_assert(
        !requires { typename T::hasher; },
        "a hash table would come back in another order; use std::map or std::set");
    constexpr bool is_map = requires { typename T::mapped_type; };
    const std::size_t size = length(container.size());
    if (restoring()) container.clear();
    auto at = container.begin();
    for (std::size_t i = 0; i < size; ++i, ++at) {
      typename T::key_type key{};
      if constexpr (is_map) {
        if (!restoring()) key = at->first;
        transfer(key);
        if (restoring()) at = container.emplace_hint(at, std::move(key), typename T::mapped_type{});
        transfer(at->second);
      } else {
        if (!restoring()) key = *at;
        transfer(key);
        if (restoring()) at = container.emplace_hint(at, std::move(key));
      }
    }
  }
};

}  // namespace dvmt::strategy
