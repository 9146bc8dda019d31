// An environment is layers: the files that it extends, its own file, then --set options or a sweep's
// settings.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "scenario/load.hpp"
#include "scenario/text/value.hpp"

namespace dvmt {

/// A file's bytes as a map, in a format that this release reads.
Value parse_document(std::string_view bytes, const Where& source, Faults& faults);
Value read_document(const std::filesystem::path& file, Faults& faults);

FileKind kind_of_document(const Value& document);
/// Fails if the document is plainly of another kind.
void expect_kind(const Value& document, FileKind kind, Faults& faults);

/// The file that a path names, which is relative to wherever it was stated.
std::filesystem::path path_of(const Value& path);

/// An environment file over all that it extends. Adds the files that it reads to `sources`. `named_at` is
/// where the file was named, if in another.
Value read_layers(const std::filesystem::path& file, const Where* named_at, Faults& faults,
                  std::vector<std::filesystem::path>& sources);

// A setting is a value whose key is a dotted path, in which a number picks a list's item.

/// "a.b[2].c" gives a, b, 2, c.
std::vector<std::string> steps_of(std::string_view path);
/// The setting of a --set option's "KEY=VALUE".
Value parse_override(const std::string& option, Faults& faults);
/// Merges the value in at its path.
void apply_setting(Value& root, const Value& setting, Faults& faults);

}  // namespace dvmt
