# Writes OUTPUT, the source that names this build by VERSION and by a hash of the files listed in LIST.
file(STRINGS ${LIST} sources ENCODING UTF-8)
set(hashes "")
foreach(source ${sources})
  file(SHA256 ${source} hash)
  string(APPEND hashes ${hash})
endforeach()
string(SHA256 hash "${hashes}")
string(SUBSTRING ${hash} 0 12 hash)
file(WRITE ${OUTPUT} "#include <string_view>
namespace dvmt {
std::string_view build_name() { return \"${VERSION}+${hash}\"; }
}
")
