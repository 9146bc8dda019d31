#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/geometry.hpp"

namespace dvmt {

/// One JSON object at a time. A field that is absent or of another type reads as none, or as empty, so
/// that readers put up with traces from other releases. Views last until the next `parse`.
class JsonLine {
 public:
  struct Field {
    std::string_view key;
    /// Compact.
    std::string json;
  };

  JsonLine();
  ~JsonLine();

  /// False if the line is not one JSON object in UTF-8; it then has no fields.
  [[nodiscard]] bool parse(std::string_view line);

  std::optional<std::int64_t> integer(std::string_view key) const;
  std::optional<std::uint64_t> natural(std::string_view key) const;
  std::optional<bool> flag(std::string_view key) const;
  std::string_view text(std::string_view key) const;
  std::vector<std::string_view> texts(std::string_view key) const;
  std::vector<std::int64_t> integers(std::string_view key) const;
  /// From `[[frame, x, y], ...]`.
  std::vector<Point> points(std::string_view key) const;
  /// All of them, in the order of the line.
  std::vector<Field> fields() const;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

/// The text as a JSON string, quotes included. A byte that is no part of UTF-8 becomes U+FFFD.
std::string json_string(std::string_view text);

}  // namespace dvmt
