#include "scenario/format/shape.hpp"

#include "scenario/text/yaml.hpp"

namespace dvmt {

Shape::Shape(Kind its_kind) : kind(its_kind) {}
Shape::Shape(const Shape& other) = default;
Shape& Shape::operator=(const Shape& other) = default;
Shape::~Shape() = default;

Shape Shape::described(std::string_view its_form) const {
  Shape shape = *this;
  shape.form = its_form;
  return shape;
}

namespace shapes {

Shape whole(std::int64_t low, std::int64_t high) {
  Shape shape = number(static_cast<double>(low), static_cast<double>(high));
  shape.kind = Shape::Kind::whole;
  return shape;
}

Shape number(double low, double high) {
  Shape shape(Shape::Kind::number);
  shape.low = low;
  shape.high = high;
  return shape;
}

Shape text(std::size_t most_bytes) {
  Shape shape(Shape::Kind::text);
  shape.high = static_cast<double>(most_bytes);
  return shape;
}

Shape word(std::initializer_list<std::string_view> words) {
  Shape shape(Shape::Kind::word);
  shape.words = words;
  return shape;
}

Shape flag() {
  Shape shape = word({"false", "true", "no", "yes", "off", "on"});
  shape.kind = Shape::Kind::flag;
  return shape;
}

Shape ids(std::initializer_list<std::string_view> words) {
  Shape shape = word(words);
  shape.kind = Shape::Kind::ids;
  return shape;
}

Shape list(const Shape& item, std::int64_t least, std::int64_t most) {
  Shape shape = whole(least, most);
  shape.kind = Shape::Kind::list;
  shape.parts = {item};
  return shape;
}

Shape one_or_more(const Shape& item) {
  Shape shape = list(item, 1);
  shape.bare_item = true;
  return shape;
}

Shape set(const Shape& item, std::int64_t least) {
  Shape shape = list(item, least);
  shape.bare_item = shape.is_set = true;
  return shape;
}

Shape bounds(const Shape& item, int dimensions) {
  Shape shape = list(item, 2 * dimensions, 2 * dimensions);
  shape.low_then_high = true;
  shape.form = dimensions == 1 ? "[least, most]" : "[x0, y0, x1, y1], low corner first";
  return shape;
}

Shape record(std::vector<Field> fields) {
  Shape shape(Shape::Kind::record);
  shape.fields = std::move(fields);
  return shape;
}

Shape table(const Shape& key, const Shape& value) {
  Shape shape(Shape::Kind::table);
  shape.parts = {key, value};
  return shape;
}

Shape either(const Shape& first, const Shape& second) {
  Shape shape(Shape::Kind::either);
  shape.parts = {first, second};
  return shape;
}

Field needed(std::string_view key, const Shape& shape, std::string_view help) {
  return {key, shape, help, true};
}

Field maybe(std::string_view key, const Shape& shape, std::string_view help) {
  return {key, shape, help};
}

Field usually(std::string_view key, std::string_view fallback, const Shape& shape, std::string_view help) {
  Faults faults;
  const bool nested = fallback.size() > 2 && (fallback.front() == '[' || fallback.front() == '{');
  Value value = nested             ? parse_yaml(fallback, {}, faults)
                : fallback == "{}" ? Value(Value::Kind::map)
                : fallback == "[]" ? Value(Value::Kind::list)
                                   : Value::of(fallback);
  conform(value, shape, faults);
  faults.raise();
  return {key, shape, help, false, std::move(value)};
}

}  // namespace shapes
}  // namespace dvmt
