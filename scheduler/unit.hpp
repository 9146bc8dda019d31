// What the kernel runs. A unit says when it next acts, acts, and takes timestamped messages; it never learns
// where it or any other unit runs.
#pragma once

#include <cstdint>
#include <memory>
#include <tuple>

#include "base/bytes.hpp"
#include "base/prefetch.hpp"
#include "base/types.hpp"

namespace dvmt {

/// A message's contents, shared by its addressees in one process. Null is an empty message.
using Payload = std::shared_ptr<const Bytes>;

struct Message {
  Tick arrival;
  UnitIndex from;
  /// The sender's own count of its messages.
  std::uint32_t count = 0;
  Payload payload;
};

/// The order in which a unit takes its messages in. Every result depends on it.
inline bool taken_before(const Message& a, const Message& b) {
  return std::tie(a.arrival, a.from, a.count) < std::tie(b.arrival, b.from, b.count);
}

/// What a unit can do to the rest of the run during an execution.
class Outbox {
 public:
  /// There must be a link to `to`, and the arrival is no sooner than the execution's time plus its delay.
  /// A message to the unit itself is delivered during the call.
  virtual void send(UnitIndex to, Message message) = 0;
  /// Reports that one of the run's targets, numbered from 0, was found at a tick after the execution's time.
  virtual void found(std::uint32_t target, Tick at) = 0;

 protected:
  ~Outbox() = default;
};

class Unit {
 public:
  virtual ~Unit() = default;

  /// When the unit next acts if no more messages come, or `never`. Later than its last execution. It changes
  /// only in `deliver` and `execute`, and a message never brings it before that message's arrival.
  virtual Tick next_time() const = 0;
  /// Hands over a message, in any order, at any moment before the first execution at or after its arrival.
  virtual void deliver(Message message) = 0;
  /// Acts at `now`, which is `next_time()`.
  virtual void execute(Tick now, Outbox& outbox) = 0;
  /// Makes the unit's oldest uncommitted execution final. A process's units are called in the order of
  /// (time, unit). An execution past the unit's stop is never committed, and must leave no mark on results.
  virtual void commit() = 0;

  /// Writes the unit's whole state at a *cut*: every execution before some tick is committed, and every
  /// message sent so far is delivered, so the inbox is part of the state. The unit may then go on as if it
  /// had not been asked. It has made no later execution, unless it ran past its stop, and then it is never
  /// run again: what was committed is all that matters of it.
  virtual void save(ByteWriter&) { throw RunError("this kind of unit cannot be saved"); }
  /// Takes up what `save` wrote, perhaps in another process. The unit is newly made.
  virtual void restore(ByteReader&) { throw RunError("this kind of unit cannot be restored"); }

  /// A unit whose data leaves the cache between its executions can say so. It then gets each round of
  /// `prefetch`, as a rule, while the units before it execute.
  virtual bool is_bulky() const { return false; }
  virtual void prefetch(Round) const {}
};

}  // namespace dvmt
