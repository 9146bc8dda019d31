#include "scheduler/protocol.hpp"

namespace dvmt {
namespace {

/// With nothing in flight, global time is just the next execution.
class Solo final : public Protocol {
 public:
  Solo(Engine& engine, Tick max_lead) : engine_(engine), max_lead_(max_lead) {}

  void receive(ProcessIndex, std::string_view) override {
    throw RunError("a lone process was sent a packet");
  }

  bool step(Tick limit) override {
    const bool ran = engine_.run(never, std::min(limit, end_of_lead(global_time(), max_lead_)));
    engine_.take_finds();
    engine_.commit(std::min(global_time(), limit));
    return ran;
  }

  Tick global_time() const override { return engine_.next_time(); }
  ProcessIndex awaited() const override { return 0; }

 private:
  Engine& engine_;
  Tick max_lead_;
};

}  // namespace

std::unique_ptr<Protocol> make_solo(Engine& engine, Tick max_lead) {
  return std::make_unique<Solo>(engine, max_lead);
}

}  // namespace dvmt
