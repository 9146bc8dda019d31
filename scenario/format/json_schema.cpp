#include <nlohmann/json.hpp>

#include "scenario/format/formats.hpp"

namespace dvmt {
namespace {

using SchemaJson = nlohmann::ordered_json;

SchemaJson json_of(const Value& value) {
  if (value.kind == Value::Kind::number || value.kind == Value::Kind::flag)
    return SchemaJson::parse(value.text);
  if (value.kind == Value::Kind::text) return value.text;
  SchemaJson json = SchemaJson::array();
  for (const Value& item : value.items) json.push_back(json_of(item));
  return json;
}

SchemaJson any_of_schemas(std::initializer_list<SchemaJson> choices) {
  return {{"anyOf", std::vector(choices)}};
}

SchemaJson schema_of(const Shape& shape, bool whole_at_once);

SchemaJson record_schema(const Shape& shape, bool whole_at_once) {
  SchemaJson schema{{"type", "object"}, {"additionalProperties", false}};
  schema["patternProperties"]["^x-"] = true;
  for (const Field& field : shape.fields) {
    SchemaJson& property = schema["properties"][std::string(field.key)];
    property = any_of_schemas({schema_of(field.shape, whole_at_once), {{"type", "null"}}});
    property["description"] = field.help;
    if (field.fallback.given() && !field.fallback.is_map()) property["default"] = json_of(field.fallback);
    if (field.required && whole_at_once) schema["required"].push_back(field.key);
  }
  return schema;
}

/// Outside lists, a key that an environment needs may come from a file that it extends.
SchemaJson schema_of(const Shape& shape, bool whole_at_once) {
  switch (shape.kind) {
    case Shape::Kind::whole:
    case Shape::Kind::number:
      return {{"type", shape.kind == Shape::Kind::whole ? "integer" : "number"},
              {"minimum", json_of(Value::of(shape.low))},
              {"maximum", json_of(Value::of(shape.high))}};
    case Shape::Kind::text:
      return {{"type", {"string", "number"}}, {"minLength", 1}, {"maxLength", static_cast<int>(shape.high)}};
    case Shape::Kind::word:
      return {{"enum", shape.words}};
    case Shape::Kind::flag:
      return {{"type", "boolean"}};
    case Shape::Kind::ids: {
      const SchemaJson id{
          {"type", {"integer", "string"}}, {"minimum", 0}, {"pattern", "^[0-9]+( *- *[0-9]+)?$"}};
      SchemaJson schema = any_of_schemas({id, {{"type", "array"}, {"items", id}}});
      if (!shape.words.empty()) schema["anyOf"].push_back({{"enum", shape.words}});
      return schema;
    }
    case Shape::Kind::list: {
      const SchemaJson item = schema_of(shape.parts[0], true);
      SchemaJson list{{"type", "array"}, {"items", item}, {"minItems", static_cast<int>(shape.low)}};
      if (shape.high < INT32_MAX) list["maxItems"] = static_cast<int>(shape.high);
      if (shape.is_set) list["uniqueItems"] = true;
      return shape.bare_item ? any_of_schemas({list, item}) : list;
    }
    case Shape::Kind::record:
      return record_schema(shape, whole_at_once);
    case Shape::Kind::table: {
      SchemaJson table{{"type", "object"}};
      table["additionalProperties"] =
          any_of_schemas({schema_of(shape.parts[1], whole_at_once), {{"type", "null"}}});
      table["patternProperties"]["^x-"] = true;
      if (!shape.parts[0].words.empty()) {
        table["propertyNames"] = any_of_schemas({schema_of(shape.parts[0], true), {{"pattern", "^x-"}}});
      }
      return table;
    }
    case Shape::Kind::either:
      return any_of_schemas(
          {schema_of(shape.parts[0], whole_at_once), schema_of(shape.parts[1], whole_at_once)});
    case Shape::Kind::anything:
      break;
  }
  return true;
}

}  // namespace

std::string json_schema() {
  const auto has = [](const char* key) { return SchemaJson{{"required", std::vector{key}}}; };
  const auto kind = [](const std::string& name) { return SchemaJson{{"$ref", "#/definitions/" + name}}; };
  SchemaJson schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
                    {"title", "dvmt environment, distribution or sweep file"},
                    {"if", has("environment")},
                    {"then", kind("sweep")}};
  schema["else"] = {{"if", any_of_schemas({has("processes"), has("machines"), has("sync")})},
                    {"then", kind("distribution")},
                    {"else", kind("environment")}};
  schema["definitions"] = {{"environment", schema_of(environment_shape(), false)},
                           {"distribution", schema_of(distribution_shape(), true)},
                           {"sweep", schema_of(sweep_shape(), true)}};
  return schema.dump(1) + '\n';
}

}  // namespace dvmt
