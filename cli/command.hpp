// A command as plain data. The parser, --help, the man page and shell completion all read the same one.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dvmt {

/// InputError gives `bad_input`, and any other exception `failed`.
enum class ExitStatus : std::uint8_t {
  done = 0,
  different = 1,
  bad_input = 2,
  failed = 3,
  interrupted = 130
};

/// What a shell should offer for a value that has no choices.
enum class Completion : std::uint8_t { nothing, file, folder };

struct Positional {
  /// In capitals, such as "ENV".
  std::string name;
  std::string help;
  bool required = true;
  /// Takes all the remaining words.
  bool many = false;
};

struct Option {
  /// Such as "--processes".
  std::string name;
  /// Such as 'n' for -n; 0 for none.
  char letter = 0;
  /// What help calls the value, such as "N". Empty for a flag.
  std::string value;
  std::string help;
  /// If there are any, the value must be one of them.
  std::vector<std::string> choices;
  /// The value when the option is not given. Help shows it.
  std::optional<std::string> fallback;
  Completion completion = Completion::nothing;
  bool required = false;
  /// Otherwise the last one given holds.
  bool repeatable = false;
};

/// What the user gave, by the name of the positional ("ENV") or option ("--processes").
class Arguments {
 public:
  void set(const std::string& name, std::vector<std::string> values, bool given);

  /// Whether the user gave it; a fallback does not count.
  bool has(std::string_view name) const;
  /// What was given, or else the fallback, or else "".
  std::string text(std::string_view name) const;
  const std::vector<std::string>& texts(std::string_view name) const;
  /// These throw InputError unless the text is a number from `least` to `most`.
  std::int64_t integer(std::string_view name, std::int64_t least, std::int64_t most) const;
  double number(std::string_view name, double least, double most) const;

 private:
  struct Entry {
    std::vector<std::string> values;
    bool given = false;
  };
  const Entry& entry(std::string_view name) const;

  std::map<std::string, Entry, std::less<>> entries_;
};

struct Command {
  std::string name;
  /// One line, with a capital and no full stop.
  std::string summary;
  /// More sentences, if they are needed. Help wraps them; a line feed starts a new line.
  std::string description;
  std::vector<Positional> positionals;
  std::vector<Option> options;
  /// Whole command lines, starting with "dvmt".
  std::vector<std::string> examples;
  /// A command has either these or a handler.
  std::vector<Command> subcommands;
  /// Left out of help, the man page and completion.
  bool hidden = false;
  /// Prints results on stdout; `main` notices if that fails.
  ExitStatus (*handler)(const Arguments& arguments) = nullptr;
};

}  // namespace dvmt
