// Saves and restores a node. Each type lists its own state, in a member `serialize` beside its data. It
// leaves out what the constructor works out from the environment, and buffers that carry nothing from one
// execution to the next. tests/node/saving_test.cpp fails if anything else is left out.
#include "node/archives.hpp"
#include "node/node.hpp"
#include "planner/plans/plans.hpp"

namespace dvmt {

void Node::save(ByteWriter& out) {
  enter_commits();
  SavingArchive archive(out);
  serialize<strategy::Archive>(archive);
}

void Node::restore(ByteReader& in) {
  RestoringArchive archive(in);
  serialize<strategy::Archive>(archive);
}

}  // namespace dvmt
