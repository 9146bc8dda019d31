// What the distributor runs. It sees units, links and opaque bytes, and nothing of what they mean.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "base/bytes.hpp"
#include "distributor/cut.hpp"
#include "scheduler/graph.hpp"
#include "scheduler/unit.hpp"

namespace dvmt {

/// How a run ended; the same in every process.
struct Ending {
  enum class Cause : std::uint8_t {
    /// There were targets, and every one was found.
    all_found,
    /// Otherwise, `max_time` withheld an execution.
    time_limit,
    quiescent,
    interrupted
  };
  Cause cause = Cause::quiescent;
  /// Exactly the executions before this tick were committed: `never`, unless the run was interrupted.
  Tick committed_before = never;
};

/// The units of one process.
class Share {
 public:
  virtual ~Share() = default;

  /// Asked once for each of the share's units.
  virtual Unit& unit(UnitIndex index) = 0;
  /// Hands over the results that have gathered since the last call, for Job::collector. Exactly the share's
  /// executions before `committed_before` are committed. It is called as Job::harvest_interval says, and at
  /// every cut before the units are saved; what the share keeps outside its units is then lost, if the run
  /// goes on in other processes. The ticks never fall, but differ between processes and between runs.
  virtual Bytes harvest(Tick /*committed_before*/) { return {}; }
  /// At a cut: what is needed to go on with the share's trace from here.
  virtual Bytes mark_trace() { return {}; }
  /// Called once, after the last commit, also of an interrupted run: the place to end the trace.
  virtual Bytes finish(const Ending& ending) = 0;
  /// Answers a question about one of the share's units, and changes nothing. An InputError reaches the asker.
  virtual std::string inspect(UnitIndex index, std::string_view question) const = 0;
};

/// What a process needs to build its share. It all outlives the share.
struct ShareOrder {
  /// Job::description.
  std::string_view description;
  /// In rising order.
  std::span<const UnitIndex> units;
  /// Appends to the process's trace file, and buffers. Null unless RunSettings::traces asks for those files.
  std::function<void(std::string_view text)> trace;
  /// An index into Distribution::processes.
  std::size_t process = 0;
  /// From Job::origin. Unless it is empty, the process's trace has been begun.
  std::string_view trace_mark;
};

using ShareFactory = std::function<std::unique_ptr<Share>(const ShareOrder& order)>;

/// Takes in the shares' harvests, in the master. No result may depend on where the harvests fall.
class Collector {
 public:
  virtual ~Collector() = default;

  /// Called whenever processes have been started, after any `restore`, and before their first harvest.
  virtual void start(std::size_t processes) = 0;
  /// Every harvest comes here, even an empty one: in its process's order, and before the run returns. It may
  /// be called on another thread, but never beside another call. The processes wait if it falls behind. What
  /// a share has gathered since its last harvest is left to Share::finish.
  virtual void take(ProcessIndex process, Tick committed_before, Bytes harvest) = 0;
  /// Called before the first `start` of a run with checkpoints, and after each cut, once exactly the harvests
  /// up to it are taken. It gives `write` its state, piece by piece. Whatever files the state refers to must
  /// be durable on return.
  virtual void save(const std::function<void(std::string_view)>& write) = 0;
  /// Goes back to what `save` wrote, in this object or in one of an earlier command.
  virtual void restore(ByteReader& in) = 0;
};

struct Job {
  Graph graph;
  StopRule stop;
  /// Builds the shares in the calling process and in those forked from it, so it may use what the caller has
  /// in memory and ignore the description.
  ShareFactory factory;
  /// A launched machine has only these two: it looks the factory up by name (see `serve_as_buffer`). They may
  /// be empty if the distribution has no machines.
  std::string model;
  Bytes description;
  /// Each share is harvested whenever about this many more ticks are committed.
  Tick harvest_interval = never;
  /// Null if harvests are of no use. It must outlive the run.
  Collector* collector = nullptr;
  /// Where the run starts. Restoring the collector is left to the caller.
  Cut origin;
};

}  // namespace dvmt
