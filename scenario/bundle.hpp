// All that is needed to repeat a run from anywhere. It is what goes to other machines, into the run's folder
// and into the database.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "base/spool.hpp"

namespace dvmt {

/// A CSV file or a plug-in library, exactly as it was read.
struct InputFile {
  /// A plain file name, unique in its bundle, and none that a run's folder uses for something else.
  std::string name;
  std::shared_ptr<const SpooledBytes> bytes;
};

struct Bundle {
  /// The resolved environment. It holds every default, names no other YAML file, and names `files` by their
  /// plain names. Equal settings give equal text, however they were written.
  std::string yaml;
  std::vector<InputFile> files;
};

/// The bytes as an input file's.
std::shared_ptr<const SpooledBytes> spooled(std::string_view bytes);

Bytes encode(const Bundle& bundle);
/// Throws DecodeError.
Bundle decode_bundle(std::string_view bytes);

/// Writes environment.yaml, and the files beside it, into an existing folder.
void write_bundle(const Bundle& bundle, const std::filesystem::path& folder);

}  // namespace dvmt
