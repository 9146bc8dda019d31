#include "scenario/bundle.hpp"

#include "base/output_file.hpp"

namespace dvmt {
namespace {

/// A bundle may come from another machine or a stranger's database, and its names become paths.
bool stays_in_folder(std::string_view name) {
  return !name.empty() && !name.starts_with('.') &&
         name.find_first_of(std::string_view("/\0", 2)) == std::string_view::npos;
}

void write_bundle_file(const std::filesystem::path& path, const SpooledBytes& bytes) {
  OutputFile file(path);
  bytes.each_block([&](std::string_view block) { file.write(block); });
  file.commit();
}

}  // namespace

std::shared_ptr<const SpooledBytes> spooled(std::string_view bytes) {
  Spool spool;
  for (std::size_t at = 0; at < bytes.size(); at += SpooledBytes::block_size)
    spool.append(bytes.substr(at, SpooledBytes::block_size));
  return std::make_shared<const SpooledBytes>(spool.finish());
}

Bytes encode(const Bundle& bundle) {
  ByteWriter out;
  out.put(std::string_view(bundle.yaml), bundle.files.size());
  for (const InputFile& file : bundle.files) {
    out.put(std::string_view(file.name), file.bytes->view());
    file.bytes->release();
  }
  return out.take();
}

Bundle decode_bundle(std::string_view bytes) {
  ByteReader in(bytes);
  Bundle bundle{in.get<std::string>()};
  for (std::size_t left = in.count(); left > 0; --left) {
    auto name = in.get<std::string>();
    if (!stays_in_folder(name)) throw DecodeError("damaged data: an input file has no plain name");
    bundle.files.push_back({std::move(name), spooled(in.get<std::string>())});
  }
  if (!in.done()) throw DecodeError("damaged data: bytes follow the environment");
  return bundle;
}

void write_bundle(const Bundle& bundle, const std::filesystem::path& folder) {
  for (const InputFile& file : bundle.files) {
    if (!stays_in_folder(file.name)) throw InputError("an input file of this environment has no plain name");
    write_bundle_file(folder / file.name, *file.bytes);
  }
  write_bundle_file(folder / "environment.yaml", SpooledBytes(bundle.yaml));
}

}  // namespace dvmt
