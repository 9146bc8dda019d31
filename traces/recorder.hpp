// Takes down the events of one node execution at a time. Every event goes, as numbers, into the node's
// digest; those that the trace keeps are also written as JSON lines (docs/traces.md).
#pragma once

#include <optional>
#include <span>
#include <string>

#include "base/bytes.hpp"
#include "base/geometry.hpp"
#include "base/goal_state.hpp"
#include "base/hash.hpp"
#include "base/level.hpp"
#include "base/pool.hpp"
#include "traces/detail.hpp"
#include "traces/digest.hpp"

namespace dvmt {

struct Goal;
struct Hypothesis;
using KsiId = Quantity<struct KsiTag, std::uint32_t>;
using MessageId = Quantity<struct MessageTag, std::uint32_t>;

enum class Processor : std::uint8_t { local, send, receive };
enum class MessageKind : std::uint8_t { hypothesis, goal, request, strategy, plan };
enum class DropReason : std::uint8_t { obviated, outranked, superseded, cancelled, shed };

struct SourceName {
  /// Stands for the name in the digest.
  std::uint32_t number = 0;
  /// Needs no escaping.
  std::string_view name;
};

struct InvokeEvent {
  Processor processor;
  KsiId ksi;
  SourceName source;
  Tick start;
  Tick end;
  Rating rating;
};

struct InstantiateEvent {
  Processor processor;
  KsiId ksi;
  SourceName source;
  std::span<const Handle<Goal>> goals;
  std::span<const Handle<Hypothesis>> hypotheses;
  Rating goal_rating;
  Belief estimate;
  Rating rating;
};

struct HypothesisEvent {
  Handle<Hypothesis> id;
  Level level;
  ClassId class_id;
  Belief belief;
  /// None for a sensed signal.
  KsiId maker;
  std::span<const Handle<Hypothesis>> supports;
  FrameSpan span;
  bool consistent = false;
  /// Of a track.
  std::optional<std::int64_t> evidence;
  /// An earlier track that this one starts with, if any, and the points after it.
  Handle<Hypothesis> base;
  std::span<const Point> added;
  /// All the points, to be written in place of those two. It changes nothing in the digest.
  std::span<const Point> spelled_out;
};

struct GoalEvent {
  Handle<Goal> id;
  Level level;
  /// Negative for any.
  ClassId class_id;
  Rating rating;
  FrameSpan span;
  /// What raised it: a hypothesis, a goal or another node.
  Handle<Hypothesis> stimulus;
  Handle<Goal> parent;
  std::optional<NodeId> from;
};

/// An intermediate goal of a plan: who is to take the track through a point, and by when.
struct PlanStep {
  Point point;
  NodeId node;
  Tick time;
};

struct PlanEvent {
  std::uint32_t number = 0;
  Rating rating;
  /// Of the track that it expects.
  FrameSpan span;
  /// Those still to be done. None once the plan has ended.
  std::span<const PlanStep> steps;
};

struct SendEvent {
  MessageId message;
  NodeId to;
  Tick arrival;
  bool lost = false;
  MessageKind kind;
  Handle<Hypothesis> hypothesis;
  Handle<Goal> goal;
  /// Of a message with free content.
  std::optional<std::string_view> content;
  std::int32_t size = 1;
};

class Recorder {
 public:
  explicit Recorder(TraceDetail detail) : detail_(detail) {}

  bool writes_lines() const { return detail_ != TraceDetail::none; }
  bool writes_hypotheses() const { return detail_ == TraceDetail::full; }

  /// Records the `execute` event.
  void begin(NodeId node, Tick time) {
    digest_ = {};
    digest_.add(EventCode::execute, time);
    if (writes_lines()) write_execute(node, time);
  }
  /// The node's digest with this execution added.
  std::uint64_t digest(std::uint64_t before) const { return hash_with(before, digest_.value()); }
  /// This execution's JSON lines.
  std::string_view lines() const { return text_.view(); }

  // The commonest events are digested inline.
  void invoke(const InvokeEvent& event) {
    digest_.add(EventCode::invoke, event.ksi, event.start, event.end, event.source.number, event.rating);
    if (writes_lines()) write(event);
  }
  void instantiate(const InstantiateEvent& event) {
    digest_.add(EventCode::instantiate, event.ksi, event.source.number, event.goal_rating, event.estimate,
                event.rating, count_of(event.goals), count_of(event.hypotheses));
    add_each(event.goals);
    add_each(event.hypotheses);
    if (detail_ == TraceDetail::full) write(event);
  }
  void hypothesis(const HypothesisEvent& event) {
    digest_.add(EventCode::hypothesis, event.id, event.evidence.value_or(0), event.level, event.class_id,
                event.belief, event.maker, event.consistent, event.base, count_of(event.added),
                count_of(event.supports));
    for (const Point point : event.added) digest_.add(point.frame, point.place.x, point.place.y);
    add_each(event.supports);
    if (detail_ == TraceDetail::full) write(event);
  }
  void goal(const GoalEvent& event) {
    digest_.add(EventCode::goal, event.level, event.class_id, event.rating, event.span.first, event.span.last,
                event.stimulus, event.parent);
    if (event.from) digest_.add(*event.from);
    if (detail_ == TraceDetail::full) write(event);
  }
  void rerate(KsiId ksi, std::span<const Handle<Goal>> goals, Rating rating);
  void drop(KsiId ksi, DropReason reason);
  void drop(Handle<Hypothesis> hypothesis, DropReason reason);
  void restore(Handle<Hypothesis> hypothesis);

  /// A goal has closed, or an equal one has merged into it.
  void update(Handle<Goal> goal, Rating rating, GoalState state);
  void plan(const PlanEvent& event);
  void send(const SendEvent& event);
  void receive(MessageId message, NodeId from, Tick arrival, MessageKind kind);
  void solution(std::string_view vehicle, Handle<Hypothesis> hypothesis, Tick found);
  /// The name needs no escaping, and the value is finite.
  void figure(std::string_view name, double value);
  void sensor(SensorId sensor, bool taken_up);

 private:
  class Line;
  /// The numbers are part of every digest: add to the end only.
  enum class EventCode : std::uint8_t {
    execute,
    invoke,
    instantiate,
    rerate,
    drop_ksi,
    drop_hypothesis,
    hypothesis,
    goal,
    send,
    receive,
    solution,
    restore,
    update,
    plan,
    figure,
    sensor,
  };

  template <class T>
  static std::uint32_t count_of(std::span<T> items) {
    return static_cast<std::uint32_t>(items.size());
  }
  template <class T>
  void add_each(std::span<const Handle<T>> handles) {
    for (const Handle<T> handle : handles) digest_.add(handle);
  }
  void write_execute(NodeId node, Tick time);
  void write(const InvokeEvent& event);
  void write(const InstantiateEvent& event);
  void write(const HypothesisEvent& event);
  void write(const GoalEvent& event);

  TraceDetail detail_;
  /// How every line of this execution starts, and the node as ids give it.
  std::string opening_;
  std::string node_in_ids_;
  Digest digest_;
  ByteWriter text_;
};

/// An id as the thesis writes them, such as "h:01:0035".
std::string trace_id(std::string_view kind, NodeId node, std::uint32_t number);

}  // namespace dvmt
