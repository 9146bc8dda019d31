#pragma once

#include <exception>
#include <streambuf>
#include <string>
#include <string_view>

#include "scenario/limits.hpp"
#include "scenario/text/characters.hpp"

namespace dvmt {

/// Feeds the YAML parser, and stops it when it has read too far without reporting anything.
class MeteredText : public std::streambuf {
 public:
  struct Overrun : std::exception {};

  explicit MeteredText(std::string_view text) : text_(text) {}
  void note_progress() { unreported_ = 0; }

 private:
  /// With a quote, the line might be the end of a text, and go on with brackets.
  static bool is_comment(std::string_view line) {
    return trimmed(line).starts_with('#') && line.find_first_of("'\"") == std::string_view::npos;
  }

  int_type underflow() override {
    if (text_.empty()) return traits_type::eof();
    // The parser puts back the first few bytes, which works only within one block.
    block_ = text_.substr(0, 4096);
    // Only brackets make the parser hold tokens; comments and long texts are harmless.
    bool has_tokens = false;
    for (const char c : block_) {
      if (starts_line_) in_comment_ = is_comment(text_.substr(0, text_.find('\n')));
      starts_line_ = c == '\n';
      has_tokens = has_tokens || (!in_comment_ && (c == '[' || c == '{' || c == ',' || c == ':'));
      text_.remove_prefix(1);
    }
    if (has_tokens) unreported_ += block_.size();
    if (unreported_ > limits::yaml_lookahead_bytes) throw Overrun();
    setg(block_.data(), block_.data(), block_.data() + block_.size());
    return traits_type::to_int_type(block_.front());
  }

  std::string_view text_;
  std::string block_;
  bool starts_line_ = true;
  bool in_comment_ = false;
  std::size_t unreported_ = 0;
};

}  // namespace dvmt
