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
  // Plug-ins may be C++17, which has no concepts.
  template <template <class> class Feature, class T, class = void>
  struct Has : std::false_type {};
  template <template <class> class Feature, class T>
  struct Has<Feature, T, std::void_t<Feature<T>>> : std::true_type {};
  template <template <class> class Feature, class T>
  static constexpr bool has = Has<Feature, T>::value;

  template <class T>
  using Serialize = decltype(std::declval<T&>().serialize(std::declval<Archive&>()));
  template <class T>
  using Begin = decltype(std::declval<T&>().begin());
  template <class T>
  using Resize = decltype(std::declval<T&>().resize(0));
  template <class T>
  using Data = decltype(std::declval<T&>().data());
  template <class T>
  using TupleSize = decltype(std::tuple_size<T>::value);
  template <class T>
  using Second = typename T::second_type;
  template <class T>
  using Key = typename T::key_type;
  template <class T>
  using Mapped = typename T::mapped_type;
  template <class T>
  using Hasher = typename T::hasher;
  template <class T>
  using Optional = std::enable_if_t<std::is_same_v<T, std::optional<typename T::value_type>>>;

  /// Whether its bytes are all there is to it.
  template <class T>
  static constexpr bool is_plain() {
    if constexpr (has<Serialize, T> || std::is_pointer_v<T>) {
      return false;
    } else if constexpr (has<Second, T>) {
      return is_plain<typename T::first_type>() && is_plain<typename T::second_type>();
    } else if constexpr (has<Optional, T> || (has<Begin, T> && has<TupleSize, T>)) {
      return is_plain<typename T::value_type>();
    } else {
      // Such a range would be a view, and what cannot be assigned holds a reference.
      return std::is_trivially_copyable_v<T> && !has<Begin, T> && std::is_copy_assignable_v<T>;
    }
  }

  template <class T>
  void transfer(T& value) {
    if constexpr (has<Serialize, T>) {
      value.serialize(*this);
    } else if constexpr (is_plain<T>()) {
      bytes(&value, sizeof(T));
    } else if constexpr (has<Key, T>) {
      transfer_sorted(value);
    } else if constexpr (has<Resize, T>) {
      transfer_sequence(value);
    } else if constexpr (has<Optional, T>) {
      bool present = value.has_value();
      transfer(present);
      if (restoring()) present ? void(value.emplace()) : value.reset();
      if (value) transfer(*value);
    } else {
      static_assert(has<TupleSize, T>,
                    "a pointer or view cannot be saved, and any other class needs a member `serialize`");
      std::apply(*this, value);
    }
  }

  template <class T>
  void transfer_sequence(T& sequence) {
    sequence.resize(length(sequence.size()));
    if constexpr (has<Data, T>) {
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
    static_assert(!has<Hasher, T>, "a hash table would come back in another order; use std::map or std::set");
    constexpr bool is_map = has<Mapped, T>;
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
