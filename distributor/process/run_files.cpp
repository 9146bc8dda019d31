#include "distributor/process/run_files.hpp"

#include <fcntl.h>

namespace dvmt {

void RunFiles::append(const std::string& name, std::string_view text) {
  if (folder_.empty()) return;
  const std::string path = folder_ + "/" + name;
  const std::string what = "write " + path;
  const int mode = begun_.insert(name).second ? O_TRUNC : O_APPEND;
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666), what);
  if (!write_all(file.get(), text)) system_failure(what);
}

}  // namespace dvmt
