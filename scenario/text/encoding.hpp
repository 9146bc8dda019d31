// From a file as it was saved to UTF-8 with "\n" between lines. All text input passes through here.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/spool.hpp"
#include "scenario/text/characters.hpp"
#include "scenario/text/faults.hpp"

namespace dvmt {

/// Throws InputError, whose message starts with the file's name.
std::string read_input(const std::filesystem::path& file, std::size_t most_bytes);
SpooledBytes spool_input(const std::filesystem::path& file, std::size_t most_bytes);

/// Recognizes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Other text is in `encoding`, an
/// iconv name, or failing that is taken for Windows-1252 with a warning.
std::string decode_text(std::string_view bytes, std::string_view encoding, const Where& file, Faults& faults);

/// The decoded text of a table or a recording.
struct DataText {
  std::string text;
};

/// Likewise for a table or a recording, which may be packed with gzip.
DataText decode_data(std::string_view bytes, std::string_view encoding, const Where& file, Faults& faults);

/// The same. Text in UTF-8, packed or not, is never in memory as a whole.
SpooledBytes decode_data(const SpooledBytes& bytes, std::string_view encoding, const Where& file,
                         Faults& faults);

/// The line and column of a byte of decoded text.
Where where_in(std::string_view text, std::size_t offset, const Where& file);

}  // namespace dvmt
