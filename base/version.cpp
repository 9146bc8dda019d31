#include "base/version.hpp"

namespace dvmt {

std::string_view version() {
  return DVMT_VERSION;
}

}  // namespace dvmt
