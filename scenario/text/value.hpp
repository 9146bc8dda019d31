// A YAML document as a tree that remembers where each part was written.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/text/faults.hpp"

namespace dvmt {

struct Value {
  /// The parser gives `text` for every scalar; `conform` turns some into `number` or `flag`.
  enum class Kind : std::uint8_t { null, text, number, flag, list, map };

  Kind kind = Kind::null;
  /// False where a fault was reported in or below this value. It then holds a harmless stand-in.
  bool sound = true;
  /// Whether it equals its key's default.
  bool is_default = false;
  /// Set in the items of a map.
  std::string key;
  int key_line = 1;
  int key_column = 1;
  /// A number's too.
  std::string text;
  double number = 0;
  std::vector<Value> items;
  Where where;

  // Out of line, as inlining these makes every user slow to compile.
  Value();
  explicit Value(Kind its_kind, Where place = {});
  Value(const Value& other);
  Value(Value&& other) noexcept;
  Value& operator=(const Value& other);
  Value& operator=(Value&& other) noexcept;
  ~Value();

  static Value of(std::string_view text);
  static Value of(double number);

  bool is_map() const { return kind == Kind::map; }
  bool is_list() const { return kind == Kind::list; }
  bool is_scalar() const { return given() && !is_map() && !is_list(); }
  bool given() const { return kind != Kind::null; }
  std::int64_t whole() const { return static_cast<std::int64_t>(number); }
  Where key_where() const { return {where.origin, key_line, key_column}; }
  /// A strong type, such as Tick, from a checked number.
  template <class T>
  T as() const {
    return T(static_cast<decltype(T::value)>(number));
  }

  /// A null value if the key is absent or this is no map.
  const Value& operator[](std::string_view name) const;
  Value* find(std::string_view name);
  /// Replaces the key's value, or adds it at the end. A value from nowhere takes this map's place.
  Value& set(std::string_view name, Value value);
  void erase(std::string_view name);
};

/// Adds a fault unless one is already known there.
void fault_at(const Value& value, Faults& faults, std::string cause);

}  // namespace dvmt
