#include "base/output_file.hpp"

#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <fstream>

#include "base/error.hpp"
#include "tests/catch.hpp"

namespace dvmt {

TEST_CASE("an output file replaces an earlier one only on commit, and heeds its permissions") {
  namespace fs = std::filesystem;
  std::string folder = fs::temp_directory_path() / "dvmt-XXXXXX";
  REQUIRE(mkdtemp(folder.data()) != nullptr);
  const fs::path file = folder + "/result";
  std::ofstream(file) << "old";
  permissions(file, fs::perms(0600));

  OutputFile(file).write("never committed");
  CHECK(file_size(file) == 3);
  OutputFile output(file);
  output.write("newer");
  output.commit();
  CHECK(file_size(file) == 5);
  CHECK(status(file).permissions() == fs::perms(0600));
  CHECK(std::distance(fs::directory_iterator(folder), {}) == 1);

  // Root may write anything, so it asks as another user.
  permissions(file, fs::perms(0444));
  fs::permissions(folder, fs::perms::all);
  const bool root = getuid() == 0;
  if (root) REQUIRE(setresuid(65534, 65534, 0) == 0);
  CHECK_THROWS_AS(OutputFile(file), InputError);
  if (root) REQUIRE(setresuid(0, 0, 0) == 0);
  prctl(PR_SET_DUMPABLE, 1);  // A change of user clears it, and the leak checker needs it.
  fs::remove_all(folder);
}

TEST_CASE("standard output can be an output file even if it is a socket") {
  std::array<int, 2> ends{};
  REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0);
  std::fflush(stdout);
  const int own = dup(STDOUT_FILENO);
  dup2(ends[0], STDOUT_FILENO);
  OutputFile output("/dev/stdout");
  dup2(own, STDOUT_FILENO);
  output.write("text");
  output.commit();
  std::array<char, 8> text{};
  CHECK(recv(ends[1], text.data(), text.size(), MSG_DONTWAIT) == 4);
  for (const int descriptor : {own, ends[0], ends[1]}) close(descriptor);
}

}  // namespace dvmt
