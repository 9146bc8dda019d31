// Random cases for the kernel, the units that act them out, and a plain sequential simulator to compare with.
#pragma once

#include <algorithm>
#include <deque>
#include <set>
#include <string>
#include <vector>

#include "base/random.hpp"
#include "scheduler/graph.hpp"
#include "scheduler/unit.hpp"

namespace dvmt::toy {

struct Case {
  std::uint64_t seed = 0;
  Graph graph;
  StopRule stop;
  /// Added to every payload.
  std::size_t padding = 0;
  /// The engine cuts its windows differently for bulky units.
  bool bulky = seed % 3 == 0;
  /// A unit sends up to so many messages in all.
  std::int64_t most_sends = 25;
};

/// An execution. Its state sums up all that the unit has taken in, and in what order.
struct Record {
  Tick time;
  UnitIndex unit;
  std::uint64_t state = 0;
  friend auto operator<=>(const Record&, const Record&) = default;
};

/// Short delays and few distinct times, so that ties abound. Links go one way; some units have none.
inline Case random_case(std::uint64_t seed, std::int64_t max_units = 12) {
  Random random(seed, Draw::test, 0);
  Case made{seed, {static_cast<std::uint32_t>(random.between(1, max_units))}};
  const std::uint32_t units = made.graph.units;
  const std::int64_t longest = random.chance(0.2) ? 30 : random.between(1, 4);
  // Chains give a process many layers.
  const std::int64_t reach = random.chance(0.4) ? 1 : units;
  const double density = reach == 1 ? 0.9 : random.unit() * 4 / units;
  for (std::int64_t from = 0; from < units; ++from) {
    for (std::int64_t to = 0; to < units; ++to) {
      if (from == to || std::abs(from - to) > reach || !random.chance(density)) continue;
      made.graph.links.push_back({UnitIndex(static_cast<std::uint32_t>(from)),
                                  UnitIndex(static_cast<std::uint32_t>(to)),
                                  Tick{random.between(1, longest)}});
    }
  }
  if (random.chance(0.1)) made.graph.common_delay = Tick{random.between(1, 6)};
  made.stop.targets = static_cast<std::uint32_t>(random.between(0, 5));
  if (random.chance(0.25)) made.stop.max_time = Tick{random.between(0, 120)};
  if (random.chance(0.25)) made.graph.window = Tick{random.between(2, 9)};
  return made;
}

/// Enough busy, bulky units to run in waves.
inline Case grid_case(std::uint64_t seed) {
  Random random(seed, Draw::test, 0);
  const auto width = static_cast<std::uint32_t>(random.between(2, 12));
  Case made{.seed = seed, .graph = {200}, .bulky = true, .most_sends = 100};
  const Tick delay{random.between(1, 2)};
  if (random.chance(0.3)) made.graph.window = Tick{random.between(2, 3)};
  for (std::uint32_t unit = 0; unit < made.graph.units; ++unit) {
    for (const std::uint32_t other : {unit + 1, unit + width}) {
      if (other >= made.graph.units) continue;
      made.graph.links.push_back({UnitIndex(unit), UnitIndex(other), delay});
      made.graph.links.push_back({UnitIndex(other), UnitIndex(unit), delay});
    }
  }
  return made;
}

class Actor final : public Unit {
 public:
  Actor(const Case& given, UnitIndex self, std::vector<Record>& committed)
      : case_(given), self_(self), committed_(committed) {
    for (const UnitLink& link : given.graph.links) {
      if (link.from == self) links_.push_back(link);
    }
    for (UnitIndex to{0}; given.graph.common_delay != never && to.value < given.graph.units; ++to) {
      links_.push_back({self, to, given.graph.common_delay});
    }
    Random random(given.seed, Draw::test, 1, self.value);
    for (auto left = random.between(-1, 3); left > 0; --left) timers_.insert(Tick{random.between(0, 15) * 6});
    sends_left_ = random.between(0, given.most_sends);
  }

  Tick next_time() const override {
    Tick next = timers_.empty() ? never : *timers_.begin();
    if (!inbox_.empty()) next = std::min(next, taken_by(inbox_.front()));
    return std::max(next, free_at_);
  }

  void deliver(Message message) override {
    inbox_.insert(std::upper_bound(inbox_.begin(), inbox_.end(), message, taken_before), std::move(message));
  }

  void execute(Tick now, Outbox& outbox) override {
    timers_.erase(timers_.begin(), timers_.upper_bound(now));
    for (; !inbox_.empty() && taken_by(inbox_.front()) <= now; inbox_.pop_front()) {
      const Message& message = inbox_.front();
      state_ = hash_bytes(message.payload ? *message.payload : "none", hash_with(state_, message.from.value));
    }
    state_ = hash_with(state_, now.value);
    journal_.push_back({now, self_, state_});

    Random random(case_.seed, Draw::test, state_, self_.value);
    free_at_ = now + Tick{std::max<std::int64_t>(1, random.between(-2, 3))};
    const Payload payload =
        random.chance(0.2)
            ? nullptr
            : std::make_shared<const Bytes>(std::to_string(state_) + Bytes(case_.padding, 'x'));
    for (auto left = random.between(0, 3); left > 0 && sends_left_ > 0 && !links_.empty();
         --left, --sends_left_) {
      const UnitLink& link = links_[random.bits() % links_.size()];
      const Tick cost{std::max<std::int64_t>(0, random.between(-3, 2))};
      Tick arrival = now + cost + link.delay;
      while (arrival.value % case_.graph.window.value != 0) ++arrival;
      outbox.send(link.to, {arrival, self_, sent_++, payload});
    }
    if (case_.stop.targets > 0 && random.chance(0.25)) {
      outbox.found(static_cast<std::uint32_t>(random.bits() % case_.stop.targets),
                   now + Tick{random.between(1, 3)});
    }
  }

  bool is_bulky() const override { return case_.bulky; }

  void commit() override {
    committed_.push_back(journal_.front());
    journal_.pop_front();
  }

  /// What is still in the journal at a cut was trimmed.
  void save(ByteWriter& out) override {
    out.put(free_at_, sends_left_, sent_, state_, timers_.size());
    for (const Tick timer : timers_) out.put(timer);
    out.put(inbox_.size());
    for (const Message& message : inbox_) {
      out.put(message.arrival, message.from, message.count);
      out.put(message.payload ? *message.payload : "");
    }
  }

  void restore(ByteReader& in) override {
    in.read(free_at_, sends_left_, sent_, state_);
    timers_.clear();
    for (std::size_t left = in.count(); left > 0; --left) timers_.insert(in.get<Tick>());
    inbox_.resize(in.count());
    for (Message& message : inbox_) {
      in.read(message.arrival, message.from, message.count);
      if (const auto text = in.get<std::string_view>(); !text.empty())
        message.payload = std::make_shared<const Bytes>(text);
    }
  }

  std::uint64_t state() const { return state_; }

 private:
  /// Reception costs differ, so a message can put off the next execution as well as bring it forward.
  static Tick taken_by(const Message& message) {
    return message.arrival + Tick{message.count % 4 == 3 ? 3 : 0};
  }

  const Case& case_;
  UnitIndex self_;
  std::vector<Record>& committed_;
  std::vector<UnitLink> links_;
  std::set<Tick> timers_;
  std::deque<Message> inbox_;
  std::deque<Record> journal_;
  Tick free_at_{0};
  std::int64_t sends_left_ = 0;
  std::uint32_t sent_ = 0;
  std::uint64_t state_ = 0;
};

struct History {
  std::vector<Record> records;
  bool all_found = false;
  /// Only if not all were found.
  bool withheld = false;
  friend bool operator==(const History&, const History&) = default;
};

/// One execution at a time, with the news of every target kept for every unit. It shares no code with the
/// kernel.
class Reference final : Outbox {
 public:
  explicit Reference(const Case& given)
      : heard_(given.graph.units, std::vector<Tick>(given.stop.targets, never)),
        distance_(given.graph.units, std::vector<Tick>(given.graph.units, given.graph.common_delay)) {
    const std::uint32_t units = given.graph.units;
    for (UnitIndex unit{0}; unit.value < units; ++unit) {
      actors_.emplace_back(given, unit, history.records);
      distance_[unit.value][unit.value] = Tick{0};
    }
    for (const auto& [from, to, delay] : given.graph.links) {
      distance_[to.value][from.value] = distance_[from.value][to.value] =
          std::min(distance_[from.value][to.value], delay);
    }
    for (std::uint32_t via = 0; via < units && given.stop.targets > 0; ++via) {
      for (auto& row : distance_) {
        for (std::uint32_t to = 0; to < units; ++to)
          row[to] = std::min(row[to], row[via] + distance_[via][to]);
      }
    }
    while (execute_earliest(given.stop.max_time)) {
    }
    history.all_found = given.stop.targets > 0 && found_.size() == given.stop.targets;
    history.withheld = history.withheld && !history.all_found;
  }

  History history;

 private:
  bool execute_earliest(Tick max_time) {
    Tick earliest = never;
    for (std::size_t unit = 0; unit < actors_.size(); ++unit) {
      const Tick next = actors_[unit].next_time();
      const Tick stop =
          heard_[unit].empty() ? never : *std::max_element(heard_[unit].begin(), heard_[unit].end());
      if (next >= stop || next >= earliest) continue;
      earliest = next;
      acting_ = unit;
    }
    history.withheld = earliest != never;
    if (earliest >= max_time) return false;
    actors_[acting_].execute(earliest, *this);
    actors_[acting_].commit();
    return true;
  }

  void send(UnitIndex to, Message message) override { actors_[to.value].deliver(std::move(message)); }
  void found(std::uint32_t target, Tick at) override {
    found_.insert(target);
    for (std::size_t unit = 0; unit < actors_.size(); ++unit) {
      heard_[unit][target] = std::min(heard_[unit][target], at + distance_[acting_][unit]);
    }
  }

  std::deque<Actor> actors_;
  std::vector<std::vector<Tick>> heard_;
  std::vector<std::vector<Tick>> distance_;
  std::set<std::uint32_t> found_;
  std::size_t acting_ = 0;
};

}  // namespace dvmt::toy
