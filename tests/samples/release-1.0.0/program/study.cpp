#include <dvmt/run.hpp>
#include <iostream>

int main(int, char** argv) {
  const dvmt::RunResult result = dvmt::run_environment(argv[1], {.settings = {"network.delay=4"}});
  std::cout << result.outcome << ' ' << result.digest << '\n';
}
