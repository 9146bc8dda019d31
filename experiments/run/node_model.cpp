#include "experiments/run/node_model.hpp"

#include <optional>

#include "traces/writer.hpp"

namespace dvmt {
namespace {

/// Its trace is closed without an outcome, which the master adds once it has heard from all.
class NodeShare final : public Share {
 public:
  NodeShare(const Truth& truth, const TracePlan& traces, const ShareOrder& order,
            std::unique_ptr<Partition>* keeper)
      : part_(order.trace), keeper_(keeper) {
    const Environment& environment = truth.environment();
    if (!order.trace_mark.empty()) {
      const TraceMark mark = decode_trace_mark(order.trace_mark);
      seal_ = mark.seal;
      if (!part_) whole_.emplace(traces.whole_file, mark);
    } else if (part_) {
      part_(header_line(traces.header(environment, order.process)));
    } else if (traces.detail != TraceDetail::none) {
      whole_.emplace(traces.whole_file, traces.header(environment, order.process));
    }
    partition_ = std::make_unique<Partition>(truth, order.units, traces.detail,
                                             [this](std::string_view lines) { trace(lines); });
  }

  ~NodeShare() override {
    if (finished_ && keeper_ != nullptr) *keeper_ = std::move(partition_);
  }

  Unit& unit(UnitIndex index) override { return partition_->unit(index); }

  Bytes mark_trace() override {
    if (whole_) return encode(whole_->mark());
    return part_ ? encode(TraceMark{.seal = seal_}) : Bytes();
  }

  Bytes harvest(Tick committed_before) override { return partition_->harvest(committed_before); }

  Bytes finish(const Ending& /*ending*/) override {
    if (whole_) whole_->close();
    if (part_) part_(end_line({.seal = seal_}));
    finished_ = true;
    return partition_->report();
  }

  std::string inspect(UnitIndex index, std::string_view question) const override {
    if (question != found_vehicles_question) return partition_->inspect(index, question);
    ByteWriter vehicles;
    for (const VehicleIndex vehicle : partition_->found()) vehicles.put(vehicle);
    return vehicles.take();
  }

 private:
  void trace(std::string_view lines) {
    if (whole_) return whole_->write(lines);
    part_(lines);
    for (std::size_t end = 0; (end = lines.find('\n')) != std::string_view::npos;
         lines.remove_prefix(end + 1)) {
      seal_.add(hash_bytes(lines.substr(0, end)));
    }
  }

  std::optional<TraceWriter> whole_;
  std::function<void(std::string_view)> part_;
  TraceSeal seal_;
  std::unique_ptr<Partition> partition_;
  std::unique_ptr<Partition>* keeper_;
  bool finished_ = false;
};

/// A share that owns what it runs.
class DescribedShare final : public Share {
 public:
  DescribedShare(const Bundle& bundle, const TracePlan& traces, const ShareOrder& order)
      : environment_(load_scenario(bundle).environment),
        truth_(environment_),
        nodes_(truth_, traces, order, nullptr) {}

  Unit& unit(UnitIndex index) override { return nodes_.unit(index); }
  Bytes harvest(Tick committed_before) override { return nodes_.harvest(committed_before); }
  Bytes finish(const Ending& ending) override { return nodes_.finish(ending); }
  Bytes mark_trace() override { return nodes_.mark_trace(); }
  std::string inspect(UnitIndex index, std::string_view question) const override {
    return nodes_.inspect(index, question);
  }

 private:
  Environment environment_;
  Truth truth_;
  NodeShare nodes_;
};

}  // namespace

TraceHeader TracePlan::header(const Environment& environment, std::size_t process) const {
  TraceHeader header{.name = environment.name,
                     .seed = environment.seed,
                     .detail = detail,
                     .nodes = std::ssize(environment.nodes),
                     .frames = environment.world.frames,
                     .frame_interval = environment.world.frame_interval};
  if (parts.empty()) return header;
  header.part = TracePart{static_cast<std::uint32_t>(process + 1), static_cast<std::uint32_t>(parts.size()),
                          parts.at(process), run};
  return header;
}

std::unique_ptr<Share> make_node_share(const Truth& truth, const TracePlan& traces, const ShareOrder& order,
                                       std::unique_ptr<Partition>* keeper) {
  return std::make_unique<NodeShare>(truth, traces, order, keeper);
}

Bytes node_model_description(const Bundle& bundle, const TracePlan& traces) {
  ByteWriter out;
  out.put(traces.detail, traces.run, traces.parts.size());
  for (const std::string& part : traces.parts) out.put(part);
  out.append(encode(bundle));
  return out.take();
}

ShareFactory node_model() {
  return [](const ShareOrder& order) {
    ByteReader in(order.description);
    TracePlan traces;
    in.read(traces.detail, traces.run);
    traces.parts.resize(in.count());
    for (std::string& part : traces.parts) in.read(part);
    return std::make_unique<DescribedShare>(decode_bundle(in.rest()), traces, order);
  };
}

}  // namespace dvmt
