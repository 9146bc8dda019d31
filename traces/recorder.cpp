#include "traces/recorder.hpp"

#include <fmt/format.h>

#include <charconv>

#include "traces/json_line.hpp"

namespace dvmt {
namespace {

constexpr std::array<std::string_view, 3> processor_names{"local", "send", "receive"};
constexpr std::array<std::string_view, 5> message_kind_names{"hypothesis", "goal", "request", "strategy",
                                                             "plan"};
constexpr std::array<std::string_view, 5> drop_reason_names{"obviated", "outranked", "superseded",
                                                            "cancelled", "shed"};

template <class Enum, std::size_t size>
std::string_view named(Enum value, const std::array<std::string_view, size>& names) {
  return names[static_cast<std::size_t>(value)];
}

}  // namespace

std::string trace_id(std::string_view kind, NodeId node, std::uint32_t number) {
  return fmt::format("{}:{:02}:{:04}", kind, node.value, number);
}

/// Writes one line's fields, and ends the line when it goes. Keys come with their punctuation.
class Recorder::Line {
 public:
  Line(Recorder& recorder, std::string_view event) : out_(recorder.text_), node_(recorder.node_in_ids_) {
    text(recorder.opening_).text(event).text("\"");
  }
  Line(const Line&) = delete;
  Line& operator=(const Line&) = delete;
  ~Line() { text("}\n"); }

  Line& text(std::string_view piece) {
    out_.append(piece);
    return *this;
  }
  Line& word(std::string_view key, std::string_view value) {
    return text(key).text("\"").text(value).text("\"");
  }
  Line& flag(std::string_view key, bool value) { return text(key).text(value ? "true" : "false"); }
  Line& number(std::string_view key, std::int64_t value) {
    text(key);
    out_.write(20, [value](char* at) { return std::to_chars(at, at + 20, value).ptr; });
    return *this;
  }
  template <class Tag, class Rep>
  Line& number(std::string_view key, Quantity<Tag, Rep> value) {
    return number(key, value.value);
  }
  Line& span(FrameSpan frames) {
    return number(R"(,"span":[)", frames.first).number(",", frames.last).text("]");
  }

  Line& id(std::string_view key, Handle<Hypothesis> handle) {
    return text(key).text("\"h").numbered(handle.value);
  }
  Line& id(std::string_view key, Handle<Goal> handle) { return text(key).text("\"g").numbered(handle.value); }
  Line& plan_id(std::uint32_t plan) { return text(R"(,"id":"p)").numbered(plan); }
  Line& id(std::string_view key, KsiId ksi) { return text(key).text("\"ksi").numbered(ksi.value); }
  Line& id(std::string_view key, MessageId message) { return text(key).text("\"m").numbered(message.value); }
  template <class T>
  Line& ids(std::string_view key, std::span<const Handle<T>> handles) {
    text(key).text("[");
    for (std::size_t i = 0; i < handles.size(); ++i) id(i == 0 ? "" : ",", handles[i]);
    return text("]");
  }

  Line& points(std::span<const Point> points) {
    text(R"(,"points":[)");
    for (const Point& point : points) {
      out_.write(40, [&](char* at) {
        if (&point != points.data()) *at++ = ',';
        *at++ = '[';
        for (const std::int32_t value : {point.frame.value, point.place.x, point.place.y}) {
          at = std::to_chars(at, at + 11, value).ptr;
          *at++ = ',';
        }
        at[-1] = ']';
        return at;
      });
    }
    return text("]");
  }

 private:
  Line& numbered(std::uint32_t value) {
    const std::size_t zeros = value < 10 ? 3 : value < 100 ? 2 : value < 1000 ? 1 : 0;
    return text(node_).number(std::string_view("000", zeros), value).text("\"");
  }

  ByteWriter& out_;
  std::string_view node_;
};

void Recorder::write_execute(NodeId node, Tick time) {
  text_.clear();
  const std::string digits = std::to_string(node.value);
  opening_.assign(R"({"time":)")
      .append(std::to_string(time.value))
      .append(R"(,"node":)")
      .append(digits)
      .append(R"(,"event":")");
  node_in_ids_.assign(digits.size() < 2 ? ":0" : ":").append(digits).append(":");
  const Line line(*this, "execute");
}

void Recorder::write(const InvokeEvent& event) {
  Line(*this, "invoke")
      .word(R"(,"processor":)", named(event.processor, processor_names))
      .id(R"(,"ksi":)", event.ksi)
      .word(R"(,"ks":)", event.source.name)
      .number(R"(,"start":)", event.start)
      .number(R"(,"end":)", event.end)
      .number(R"(,"rating":)", event.rating);
}

void Recorder::write(const InstantiateEvent& event) {
  Line(*this, "instantiate")
      .word(R"(,"processor":)", named(event.processor, processor_names))
      .id(R"(,"ksi":)", event.ksi)
      .word(R"(,"ks":)", event.source.name)
      .ids(R"(,"goals":)", event.goals)
      .ids(R"(,"hypotheses":)", event.hypotheses)
      .number(R"(,"goal_rating":)", event.goal_rating)
      .number(R"(,"estimate":)", event.estimate)
      .number(R"(,"rating":)", event.rating);
}

void Recorder::rerate(KsiId ksi, std::span<const Handle<Goal>> goals, Rating rating) {
  digest_.add(EventCode::rerate, ksi, rating, count_of(goals));
  add_each(goals);
  if (detail_ != TraceDetail::full) return;
  Line(*this, "rerate").id(R"(,"ksi":)", ksi).ids(R"(,"goals":)", goals).number(R"(,"rating":)", rating);
}

void Recorder::drop(KsiId ksi, DropReason reason) {
  digest_.add(EventCode::drop_ksi, ksi, reason);
  if (detail_ != TraceDetail::full) return;
  Line(*this, "drop").id(R"(,"ksi":)", ksi).word(R"(,"reason":)", named(reason, drop_reason_names));
}

void Recorder::drop(Handle<Hypothesis> hypothesis, DropReason reason) {
  digest_.add(EventCode::drop_hypothesis, hypothesis, reason);
  if (detail_ != TraceDetail::full) return;
  Line(*this, "drop")
      .id(R"(,"hypothesis":)", hypothesis)
      .word(R"(,"reason":)", named(reason, drop_reason_names));
}

void Recorder::restore(Handle<Hypothesis> hypothesis) {
  digest_.add(EventCode::restore, hypothesis);
  if (detail_ != TraceDetail::full) return;
  Line(*this, "restore").id(R"(,"hypothesis":)", hypothesis);
}

void Recorder::write(const HypothesisEvent& event) {
  Line line(*this, "hypothesis");
  line.id(R"(,"id":)", event.id)
      .word(R"(,"level":)", name_of(event.level))
      .number(R"(,"class":)", event.class_id)
      .number(R"(,"belief":)", event.belief);
  if (event.evidence) line.number(R"(,"evidence":)", *event.evidence);
  if (event.maker != KsiId()) line.id(R"(,"ksi":)", event.maker);
  line.ids(R"(,"supports":)", event.supports).span(event.span).flag(R"(,"consistent":)", event.consistent);
  if (event.spelled_out.empty() && exists(event.base)) line.id(R"(,"base":[)", event.base).text("]");
  line.points(event.spelled_out.empty() ? event.added : event.spelled_out);
}

void Recorder::write(const GoalEvent& event) {
  Line line(*this, "goal");
  line.id(R"(,"id":)", event.id).word(R"(,"level":)", name_of(event.level));
  if (event.class_id >= ClassId(0)) line.number(R"(,"class":)", event.class_id);
  line.number(R"(,"rating":)", event.rating).span(event.span);
  if (exists(event.stimulus)) line.id(R"(,"stimulus":)", event.stimulus);
  if (exists(event.parent)) line.id(R"(,"parent":)", event.parent);
  if (event.from) line.number(R"(,"from":)", *event.from);
}

void Recorder::update(Handle<Goal> goal, Rating rating, GoalState state) {
  digest_.add(EventCode::update, goal, rating, state);
  if (detail_ != TraceDetail::full) return;
  Line(*this, "update")
      .id(R"(,"goal":)", goal)
      .number(R"(,"rating":)", rating)
      .word(R"(,"state":)", name_of(state));
}

void Recorder::plan(const PlanEvent& event) {
  digest_.add(EventCode::plan, event.number, event.rating, event.span.first, event.span.last,
              count_of(event.steps));
  for (const auto& [point, node, time] : event.steps)
    digest_.add(point.frame, point.place.x, point.place.y, node, time);
  if (detail_ != TraceDetail::full) return;
  std::vector<Point> points;
  points.reserve(event.steps.size());
  for (const PlanStep& step : event.steps) points.push_back(step.point);
  Line line(*this, "plan");
  line.plan_id(event.number).number(R"(,"rating":)", event.rating).span(event.span).points(points);
  line.text(R"(,"nodes":[)");
  for (const PlanStep& step : event.steps) line.number(&step == event.steps.data() ? "" : ",", step.node);
  line.text(R"(],"times":[)");
  for (const PlanStep& step : event.steps) line.number(&step == event.steps.data() ? "" : ",", step.time);
  line.text("]");
}

void Recorder::send(const SendEvent& event) {
  digest_.add(EventCode::send, event.message, event.to, event.arrival, event.lost, event.hypothesis,
              event.goal);
  if (event.content) digest_.add(hash_bytes(*event.content), event.size);
  if (detail_ == TraceDetail::none) return;
  Line line(*this, "send");
  line.id(R"(,"message":)", event.message)
      .number(R"(,"to":)", event.to)
      .number(R"(,"arrival":)", event.arrival)
      .flag(R"(,"lost":)", event.lost)
      .word(R"(,"kind":)", named(event.kind, message_kind_names));
  if (exists(event.hypothesis)) line.id(R"(,"hypothesis":)", event.hypothesis);
  if (exists(event.goal)) line.id(R"(,"goal":)", event.goal);
  if (event.content) line.number(R"(,"size":)", event.size);
  // Node plans are binary, and the `plan` events say what is in them.
  if (event.content && event.kind != MessageKind::plan)
    line.text(R"(,"content":)").text(json_string(*event.content));
}

void Recorder::receive(MessageId message, NodeId from, Tick arrival, MessageKind kind) {
  digest_.add(EventCode::receive, message, from, arrival);
  if (detail_ == TraceDetail::none) return;
  Line(*this, "receive")
      .word(R"(,"message":)", trace_id("m", from, message.value))
      .number(R"(,"from":)", from)
      .number(R"(,"arrival":)", arrival)
      .word(R"(,"kind":)", named(kind, message_kind_names));
}

void Recorder::solution(std::string_view vehicle, Handle<Hypothesis> hypothesis, Tick found) {
  digest_.add(EventCode::solution, hash_bytes(vehicle), hypothesis, found);
  if (detail_ == TraceDetail::none) return;
  Line(*this, "solution")
      .text(R"(,"vehicle":)")
      .text(json_string(vehicle))
      .id(R"(,"hypothesis":)", hypothesis)
      .number(R"(,"found":)", found);
}

void Recorder::figure(std::string_view name, double value) {
  digest_.add(EventCode::figure, hash_bytes(name), std::bit_cast<std::uint64_t>(value));
  if (detail_ == TraceDetail::none) return;
  Line(*this, "figure").word(R"(,"name":)", name).text(R"(,"value":)").text(fmt::format("{}", value));
}

void Recorder::sensor(SensorId sensor, bool taken_up) {
  digest_.add(EventCode::sensor, sensor, taken_up);
  if (detail_ == TraceDetail::none) return;
  Line(*this, "sensor")
      .number(R"(,"sensor":)", sensor)
      .word(R"(,"change":)", taken_up ? "taken up" : "dropped");
}

}  // namespace dvmt
