#include "scenario/text/value.hpp"

#include <algorithm>

#include "scenario/text/number.hpp"

namespace dvmt {

Value::Value() = default;
Value::Value(Kind its_kind, Where place) : kind(its_kind), where(std::move(place)) {}
Value::Value(const Value& other) = default;
Value::Value(Value&& other) noexcept = default;
Value& Value::operator=(const Value& other) = default;
Value& Value::operator=(Value&& other) noexcept = default;
Value::~Value() = default;

Value Value::of(std::string_view text) {
  Value value(Kind::text);
  value.text = text;
  return value;
}

Value Value::of(double number) {
  Value value(Kind::number);
  value.number = number;
  value.text = number_text(number);
  return value;
}

const Value& Value::operator[](std::string_view name) const {
  static const Value absent;
  if (!is_map()) return absent;
  const auto item = std::ranges::find(items, name, &Value::key);
  return item == items.end() ? absent : *item;
}

Value* Value::find(std::string_view name) {
  if (!is_map()) return nullptr;
  const auto item = std::ranges::find(items, name, &Value::key);
  return item == items.end() ? nullptr : &*item;
}

Value& Value::set(std::string_view name, Value value) {
  value.key = name;
  if (!value.where.origin) value.where = where;
  if (Value* const old = find(name)) return *old = std::move(value);
  return items.emplace_back(std::move(value));
}

void Value::erase(std::string_view name) {
  if (is_map()) std::erase_if(items, [&](const Value& item) { return item.key == name; });
}

void fault_at(const Value& value, Faults& faults, std::string cause) {
  if (value.sound) faults.add(value.where, std::move(cause));
}

}  // namespace dvmt
