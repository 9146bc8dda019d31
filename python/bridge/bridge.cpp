// Runs Python plug-ins inside the program, behind the interfaces of compiled ones. dvmt/loader.py is its
// other half.
#include <bitset>
#include <mutex>

#include "knowledge_sources/python_entry.hpp"
#include "python/bridge/host.hpp"
#include "python/bridge/interpreter.hpp"
#include "python/bridge/set_layout.hpp"

namespace dvmt::python {
namespace {

enum class Hook : std::uint8_t {
  start,
  interests,
  frame,
  hypothesis,
  goal,
  request,
  message,
  timer,
  idle,
  horizon
};

constexpr auto words_of(Hook*) {
  return std::array{"on_start",   "on_interests", "on_frame", "on_hypothesis", "on_goal",
                    "on_request", "on_message",   "on_timer", "on_idle",       "on_horizon"};
}

/// The parts of the package that every call needs. They are set once, at the start.
struct Package {
  py::handle node;
  py::handle blackboard;
  py::handle content_of;
} package;

/// A message's bytes, on their way to becoming its JSON value.
struct Content {
  std::string_view bytes;
};

py::object to_python(const Content& content) {
  return package.content_of(py::bytes(content.bytes.data(), content.bytes.size()));
}
using python::to_python;

class PythonStrategy final : public strategy::Strategy {
 public:
  using Node = strategy::Node;

  /// Takes what StrategyType.make returns.
  explicit PythonStrategy(const py::tuple& made)
      : object_(keep(made[0])), parameters_(keep(made[1])), saver_(keep(made[3])) {
    for (const Hook hook : from_python<std::vector<Hook>>(made[2]))
      overridden_.set(static_cast<std::size_t>(hook));
  }

  void on_start(Node& node) override { call(Hook::start, node); }
  void on_interests(Node& node) override {
    if (!call(Hook::interests, node)) Strategy::on_interests(node);
  }
  void on_frame(Node& node, std::int32_t frame) override { call(Hook::frame, node, frame); }
  void on_hypothesis(Node& node, const strategy::Hypothesis& hypothesis) override {
    if (!call(Hook::hypothesis, node, hypothesis)) Strategy::on_hypothesis(node, hypothesis);
  }
  void on_goal(Node& node, const strategy::Goal& goal) override {
    if (!call(Hook::goal, node, goal)) Strategy::on_goal(node, goal);
  }
  void on_request(Node& node, const strategy::Goal& request) override {
    if (!call(Hook::request, node, request)) Strategy::on_request(node, request);
  }
  void on_message(Node& node, strategy::NodeId sender, std::string_view content) override {
    call(Hook::message, node, sender, Content{content});
  }
  void on_timer(Node& node, strategy::Timer timer) override { call(Hook::timer, node, timer); }
  void on_idle(Node& node) override {
    if (!call(Hook::idle, node)) Strategy::on_idle(node);
  }
  void on_horizon(Node& node, std::int32_t first_frame) override { call(Hook::horizon, node, first_frame); }

  void serialize(strategy::Archive& archive) override {
    const py::handle saver(saver_.get());
    std::string state;
    if (!archive.restoring()) {
      state = in_python([&] {
        return saver.attr("save")(py::handle(object_.get()), py::handle(parameters_.get()))
            .cast<std::string>();
      });
    }
    archive(state);
    if (!archive.restoring()) return;
    in_python([&] {
      const py::tuple restored = saver.attr("restore")(py::bytes(state));
      object_ = keep(restored[0]);
      parameters_ = keep(restored[1]);
    });
  }

 private:
  /// False, without entering Python, if the hook is not overridden.
  template <class... Arguments>
  bool call(Hook hook, Node& node, const Arguments&... arguments) {
    if (!overridden_[static_cast<std::size_t>(hook)]) return false;
    const auto work = [&] {
      const NodeLease lease(node);
      const py::object view = package.node(lease.number(), py::handle(parameters_.get()));
      py::handle(object_.get()).attr(to_python(hook))(view, to_python(arguments)...);
    };
    in_python(work, parameters_.get());
    return true;
  }

  Kept object_;
  Kept parameters_;
  Kept saver_;
  std::bitset<words_of(static_cast<Hook*>(nullptr)).size()> overridden_;
};

strategy::StrategyType strategy_type(py::handle type) {
  strategy::StrategyType made{
      .name = from_python<std::string>(type.attr("name")),
      .make =
          [make = keep(type.attr("make"))] {
            return in_python([&] { return std::make_unique<PythonStrategy>(py::handle(make.get())()); });
          },
      .needs_standby_sensors = from_python<bool>(type.attr("needs_standby_sensors"))};
  for (const py::handle parameter : type.attr("parameters")) {
    made.parameters.push_back({from_python<std::string>(parameter[py::int_(0)]),
                               from_python<decltype(strategy::Parameter::range)>(parameter[py::int_(1)])});
  }
  return made;
}

/// A knowledge source's precondition or action.
template <class Result>
auto source_function(py::object method) {
  return
      [kept = keep(std::move(method))](const plugin::Hypothesis& stimulus, const plugin::Blackboard& board) {
        return in_python([&] {
          const BoardLease lease(board);
          return from_python<Result>(
              py::handle(kept.get())(to_python(stimulus), package.blackboard(lease.number())));
        });
      };
}

plugin::KnowledgeSource knowledge_source(py::handle source) {
  return {from_python<std::string>(source.attr("name")), from_python<plugin::Level>(source.attr("input")),
          from_python<plugin::Level>(source.attr("output")),
          source_function<std::optional<std::int32_t>>(source.attr("precondition")),
          source_function<std::vector<plugin::Result>>(source.attr("action"))};
}

plugin::RatingPolicy rating_policy(py::handle policy) {
  return {
      from_python<std::string>(policy.attr("name")),
      [rate = keep(policy.attr("rate"))](const plugin::Ksi& ksi) {
        return in_python([&] { return from_python<std::int32_t>(py::handle(rate.get())(to_python(ksi))); });
      }};
}

/// Returns why it could not start, or nothing.
std::optional<std::string> start() {
  try {
    start_python();
  } catch (const std::exception& error) {
    return error.what();
  }
  const Entered entered;
  try {
    import_package();
    define_host();
    define_set_layout();
    package = {lasting("dvmt.node", "Node"), lasting("dvmt.sources", "Blackboard"),
               lasting("dvmt.loader", "content_of")};
  } catch (const std::exception& error) {
    return std::string("the package dvmt does not load: ") + error.what();
  }
  follow_forks();
  return std::nullopt;
}

void load(const std::vector<File>& files, std::size_t& current) {
  py::list listing;
  for (const File& file : files)
    listing.append(py::make_tuple(to_python(file.name), py::bytes(file.code.data(), file.code.size())));
  const py::object plugins = py::module_::import("dvmt.loader").attr("Plugins")(listing);
  for (current = 0; current < files.size(); ++current)
    plugins.attr("execute")(to_python(files[current].name));
  for (current = 0; current < files.size(); ++current) {
    const File& file = files[current];
    const py::object contents = plugins.attr("contents")(to_python(file.name));
    for (const py::handle type : contents.attr("strategies")) file.strategies->add(strategy_type(type));
    for (const py::handle source : contents.attr("sources")) file.sources->add(knowledge_source(source));
    for (const py::handle policy : contents.attr("policies")) file.sources->add(rating_policy(policy));
  }
}

}  // namespace
}  // namespace dvmt::python

void dvmt_python_v1(const std::vector<dvmt::python::File>& files, std::size_t& current) {
  static const std::optional<std::string> trouble = dvmt::python::start();
  if (trouble) throw std::runtime_error(*trouble);
  // A file's module stands in sys.modules under its name, so two environments must not load at once.
  static std::mutex loading;
  const std::lock_guard lock(loading);
  dvmt::python::in_python([&] { dvmt::python::load(files, current); });
}
