#include "distributor/phold.hpp"

#include <algorithm>
#include <functional>
#include <queue>

#include "base/random.hpp"

namespace dvmt {
namespace {

class Bouncer final : public Unit {
 public:
  Bouncer(const Phold& phold, UnitIndex self)
      : phold_(phold), self_(self), random_(phold.seed, Draw::benchmark, self.value), totals_{0, self.value} {
    for (std::uint32_t i = 0; i < phold.starting_events; ++i) pending_.push(draw_delay());
  }

  Tick next_time() const override { return pending_.empty() ? never : pending_.top(); }
  void deliver(Message message) override { pending_.push(message.arrival); }

  void execute(Tick now, Outbox& outbox) override {
    while (next_time() == now) {
      pending_.pop();
      const UnitIndex to = random_.chance(phold_.remote)
                               ? UnitIndex(static_cast<std::uint32_t>(random_.between(0, phold_.units - 1)))
                               : self_;
      outbox.send(to, {now + draw_delay(), self_, static_cast<std::uint32_t>(totals_.events++)});
      totals_.digest = hash_with(totals_.digest, now.value);
    }
  }

  /// With no targets, nothing is ever trimmed.
  void commit() override {}

  const PholdTotals& totals() const { return totals_; }

 private:
  Tick draw_delay() {
    return phold_.lookahead + Tick{static_cast<std::int64_t>(random_.exponential(phold_.mean))};
  }

  const Phold& phold_;
  UnitIndex self_;
  Random random_;
  PholdTotals totals_;
  std::priority_queue<Tick, std::vector<Tick>, std::greater<>> pending_;
};

class Bouncers final : public Share {
 public:
  Bouncers(const Phold& phold, std::span<const UnitIndex> units) : phold_(phold), units_(units) {
    bouncers_.reserve(units.size());
    for (const UnitIndex unit : units) bouncers_.emplace_back(phold_, unit);
  }

  Unit& unit(UnitIndex index) override {
    return bouncers_[std::lower_bound(units_.begin(), units_.end(), index) - units_.begin()];
  }

  Bytes finish(const Ending&) override {
    ByteWriter out;
    for (const Bouncer& bouncer : bouncers_) out.put(bouncer.totals().events, bouncer.totals().digest);
    return out.take();
  }

  std::string inspect(UnitIndex, std::string_view) const override {
    throw InputError("PHOLD has nothing to show");
  }

 private:
  Phold phold_;
  std::span<const UnitIndex> units_;
  std::vector<Bouncer> bouncers_;
};

}  // namespace

Job phold_job(const Phold& phold) {
  return {
      .graph = {.units = phold.units, .common_delay = phold.lookahead},
      .stop = {.max_time = phold.end},
      .factory = [phold](const ShareOrder& order) { return std::make_unique<Bouncers>(phold, order.units); }};
}

PholdTotals phold_totals(const JobResult& result) {
  PholdTotals totals;
  for (const Bytes& bytes : result.results) {
    for (ByteReader in(bytes); !in.done();) {
      totals.events += in.get<std::uint64_t>();
      totals.digest += in.get<std::uint64_t>();
    }
  }
  return totals;
}

}  // namespace dvmt
