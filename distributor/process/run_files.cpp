#include "distributor/process/run_files.hpp"

#include <fcntl.h>

#include "base/output_file.hpp"
#include "traces/compression.hpp"

namespace dvmt {

void RunFiles::trace(ProcessIndex process, std::string_view bytes) const {
  append(layout_.name_of(process) + ".trace.jsonl" + std::string(compressed_traces_ ? compressed_suffix : ""),
         bytes);
}

void RunFiles::append(const std::string& name, std::string_view text) const {
  if (folder_.empty()) return;
  const std::string path = folder_ + "/" + name;

  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_APPEND, 0666), "write " + path);
  write_all(file.get(), text, path);
}

}  // namespace dvmt
