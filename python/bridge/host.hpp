// What Python code may call: the functions of the module dvmt.host.
#pragma once

#include <stdexcept>

#include "python/bridge/values.hpp"

namespace dvmt::python {

/// Lends a node or a blackboard to Python, for one call and to its thread only. Python gets a number that is
/// never used again, and no pointer, so what it keeps for later cannot dangle. It needs the GIL.
template <class T>
class Lease {
 public:
  explicit Lease(T& lent) : lent_(lent), number_(++issued), outer_(std::exchange(innermost, this)) {}
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
  ~Lease() { innermost = outer_; }

  std::uint64_t number() const { return number_; }

  static T& find(std::uint64_t number) {
    for (const Lease* lease = innermost; lease != nullptr; lease = lease->outer_) {
      if (lease->number_ == number) return lease->lent_;
    }
    throw std::runtime_error(std::is_same_v<T, strategy::Node>
                                 ? "this node is stale: it was kept beyond the hook that got it; use the one "
                                   "that each hook is given"
                                 : "this blackboard is stale: it was kept beyond the call that got it");
  }

 private:
  static inline std::uint64_t issued = 0;
  static inline thread_local const Lease* innermost = nullptr;

  T& lent_;
  std::uint64_t number_;
  const Lease* outer_;
};

using NodeLease = Lease<strategy::Node>;
using BoardLease = Lease<const plugin::Blackboard>;

class Host {
 public:
  /// Each of these makes a function that takes a lease, and then the member's arguments.
  template <class Result, class... Arguments>
  void add(const char* name, Result (strategy::Node::*member)(Arguments...)) {
    define<NodeLease, Arguments...>(name, member);
  }
  template <class Result, class... Arguments>
  void add(const char* name, Result (strategy::Node::*member)(Arguments...) const) {
    define<NodeLease, Arguments...>(name, member);
  }
  template <class Result, class... Arguments>
  void add(const char* name, Result (plugin::Blackboard::*member)(Arguments...) const) {
    define<BoardLease, Arguments...>(name, member);
  }
  /// A hook of the node's default strategy.
  template <class... Arguments>
  void add(const char* name, void (strategy::Strategy::*hook)(strategy::Node&, Arguments...)) {
    define<NodeLease, Arguments...>(name, [hook](strategy::Node& node, Arguments... arguments) {
      (node.default_strategy().*hook)(node, arguments...);
    });
  }

 private:
  template <class>
  using Given = py::handle;

  template <class Lent, class... Arguments, class Function>
  void define(const char* name, Function function) {
    const auto call = [function](std::uint64_t lease, Given<Arguments>... given) -> py::object {
      // Braces fix the order, and so which of several bad arguments is blamed.
      std::tuple<decltype(Lent::find(lease)), std::decay_t<Arguments>...> all{
          Lent::find(lease), from_python<std::decay_t<Arguments>>(given)...};
      if constexpr (std::is_void_v<decltype(std::apply(function, all))>) {
        std::apply(function, all);
        return py::none();
      } else {
        return to_python(std::apply(function, all));
      }
    };
    module_.attr(name) = py::cpp_function(call, py::name(name));
  }

  py::module_ module_ = py::module_::import("dvmt.host");
};

inline void define_host() {
  using strategy::Node;
  using strategy::Strategy;
  Host host;
  host.add("id", &Node::id);
  host.add("now", &Node::now);
  host.add("world", &Node::world);
  host.add("parameters", &Node::parameters);
  host.add("peers", &Node::peers);
  host.add("link", &Node::link);
  host.add("profile", &Node::profile);
  host.add("sensors", &Node::sensors);
  host.add("busy_time", &Node::busy_time);
  host.add("shed", &Node::shed);
  host.add("random", &Node::random);
  host.add("hypothesis", &Node::hypothesis);
  host.add("hypotheses", &Node::hypotheses);
  host.add("points", &Node::points);
  host.add("predict", &Node::predict);
  host.add("successor", &Node::successor);
  host.add("beyond", &Node::beyond);
  host.add("goals", &Node::goals);
  host.add("goal", &Node::goal);
  host.add("raise_goal", &Node::raise_goal);
  host.add("requests_for", &Node::requests_for);
  host.add("queue_length", &Node::queue_length);
  host.add("queue", &Node::queue);
  host.add("rate", &Node::rate);
  host.add("cancel", &Node::cancel);
  host.add("interests", &Node::interests);
  host.add("set_interests", &Node::set_interests);
  host.add("audience", &Node::audience);
  host.add("goal_audience", &Node::goal_audience);
  host.add("take_up", &Node::take_up);
  host.add("drop", &Node::drop);
  host.add("send", &Node::send);
  host.add("send_hypothesis", &Node::send_hypothesis);
  host.add("reply", &Node::reply);
  host.add("send_goal", &Node::send_goal);
  host.add("request", &Node::request);
  host.add("shared_with", &Node::shared_with);
  host.add("at", &Node::at);
  host.add("every", &Node::every);
  host.add("stop", &Node::stop);
  host.add("when_idle", &Node::when_idle);
  host.add("charge", &Node::charge);
  host.add("record", &Node::record);
  host.add("listen", &Node::listen);
  host.add("default_on_interests", &Strategy::on_interests);
  host.add("default_on_hypothesis", &Strategy::on_hypothesis);
  host.add("default_on_goal", &Strategy::on_goal);
  host.add("default_on_request", &Strategy::on_request);
  host.add("default_on_idle", &Strategy::on_idle);
  host.add("board_near", &plugin::Blackboard::near);
  host.add("board_points", &plugin::Blackboard::points);
}

}  // namespace dvmt::python
