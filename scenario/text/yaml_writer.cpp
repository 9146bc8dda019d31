// Resolved text is compared and hashed, so its layout is fixed here and not left to a library's version.
#include <algorithm>
#include <array>
#include <utility>

#include "scenario/text/characters.hpp"
#include "scenario/text/yaml.hpp"

namespace dvmt {
namespace {

constexpr std::size_t yaml_width = 110;

/// Whether YAML 1.1 and 1.2 both read it as this text.
bool needs_no_quotes(std::string_view text) {
  constexpr std::array<std::string_view, 9> special{"null", "true", "false", "yes", "no",
                                                    "on",   "off",  "y",     "n"};
  const auto harmless = [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view("_-./").find(c) != std::string_view::npos;
  };
  if (text.empty() || !std::ranges::all_of(text, harmless)) return false;
  const bool is_range = std::ranges::count(text, '-') == 1 && is_digit(text.front()) &&
                        std::ranges::count_if(text, is_digit) + 1 == std::ssize(text);
  if (!is_range && !is_letter(text.front()) && text.front() != '/') return false;
  return std::ranges::find(special, lower_case(text)) == special.end();
}

void write_text(std::string& out, std::string_view text) {
  if (needs_no_quotes(text)) {
    out += text;
    return;
  }
  out += '"';
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  out += '"';
}

void write_key(std::string& out, std::string_view key) {
  if (!key.empty() && std::ranges::all_of(key, is_digit)) {
    out += key;
  } else {
    write_text(out, key);
  }
  out += ':';
}

/// Gives up, and says so, once `out` is longer than `limit`.
bool write_flow(std::string& out, const Value& value, bool in_list, std::size_t limit) {
  if (value.kind == Value::Kind::text) write_text(out, value.text);
  if (value.kind == Value::Kind::number || value.kind == Value::Kind::flag) out += value.text;
  if (value.kind == Value::Kind::null) out += "null";
  if (!value.is_list() && !value.is_map()) return true;
  out += value.is_list() ? '[' : '{';
  bool first = true;
  for (const Value& item : value.items) {
    if (in_list && item.is_default) continue;
    if (!std::exchange(first, false)) out += ", ";
    if (value.is_map()) {
      write_key(out, item.key);
      out += ' ';
    }
    if (!write_flow(out, item, in_list || value.is_list(), limit) || out.size() > limit) return false;
  }
  out += value.is_list() ? ']' : '}';
  return true;
}

bool write_on_one_line(std::string& out, const Value& value, bool in_list) {
  const std::size_t before = out.size();
  if (write_flow(out, value, in_list, out.rfind('\n') + yaml_width)) return true;
  out.resize(before);
  return false;
}

void new_line(std::string& out, std::size_t indent) {
  if (out.ends_with(' ')) out.pop_back();
  out += '\n';
  out.append(indent, ' ');
}

void write_entries(std::string& out, const Value& map, std::size_t indent, bool in_list);

void write_items(std::string& out, const Value& list, std::size_t indent) {
  if (list.items.front().is_map()) {
    for (const Value& item : list.items) {
      new_line(out, indent);
      out += "- ";
      if (!write_on_one_line(out, item, true)) write_entries(out, item, indent + 2, true);
    }
    return;
  }
  out += '[';
  for (const Value& item : list.items) {
    if (&item != &list.items.front()) out += ", ";
    if (out.size() - out.rfind('\n') > yaml_width - 16) new_line(out, indent);
    write_flow(out, item, true, std::string::npos);
  }
  out += ']';
}

void write_entries(std::string& out, const Value& map, std::size_t indent, bool in_list) {
  bool first = true;
  for (const Value& item : map.items) {
    if (in_list && item.is_default) continue;
    if (!std::exchange(first, false)) new_line(out, indent);
    write_key(out, item.key);
    out += ' ';
    if (write_on_one_line(out, item, in_list)) continue;
    if (item.is_list()) {
      write_items(out, item, indent + 2);
    } else {
      new_line(out, indent + 2);
      write_entries(out, item, indent + 2, in_list);
    }
  }
}

}  // namespace

std::string yaml_document(const Value& map) {
  std::string out;
  write_entries(out, map, 0, false);
  return out + '\n';
}

std::size_t written_values(const Value& value, bool in_list) {
  std::size_t count = 1;
  for (const Value& item : value.items) {
    if (!in_list || !item.is_default) count += written_values(item, in_list || value.is_list());
  }
  return count;
}

std::string yaml_line(const Value& value) {
  std::string out;
  write_flow(out, value, false, std::string::npos);
  return out;
}

}  // namespace dvmt
