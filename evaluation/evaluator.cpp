#include "evaluation/evaluator.hpp"

#include <algorithm>

#include "base/hash.hpp"
#include "dvmt/archive.hpp"
#include "evaluation/answer/answer.hpp"
#include "evaluation/live/pictures.hpp"
#include "evaluation/node_results.hpp"
#include "evaluation/output.hpp"
#include "evaluation/scores/scorers.hpp"
#include "evaluation/search.hpp"
#include "scenario/outages.hpp"
#include "world/truth.hpp"

namespace dvmt {
namespace {

/// A step with less input than this is over before another thread could start.
constexpr std::size_t fewest_bytes_for_threads = 50'000;

/// A network that has gone quiet still waits for the nodes that are down and will recover, whether or not
/// they have work left.
Tick after_recoveries(const Environment& environment, Tick quiet) {
  for (Tick before = never; quiet != before;) {
    before = quiet;
    for (const NodeSpec& node : environment.nodes) {
      if (const Tick up = up_from(node.outages, quiet); up < environment.stop.max_time) quiet = up;
    }
  }
  return quiet;
}

}  // namespace

class Evaluator::Parts {
 public:
  Parts(const Truth& truth, Threads threads, const OutputPlace& place)
      : environment_(truth.environment()),
        domain_(environment_),
        steps_(environment_),
        all_threads_(threads),
        threads_((threads.value + 3) / 4),
        targets_to_stop_(environment_.stop.when_solved ? truth.count_targets() : 0),
        search_(truth),
        truth_(truth),
        answer_(environment_, domain_),
        answer_scorer_(truth_, environment_.scoring.cutoff),
        pictures_(environment_, domain_),
        picture_scorer_(truth, truth_),
        repeated_(environment_.nodes.size()) {
    if (steps_.stream()) output_->log().keep_in(place);
  }

  void expect(std::size_t processes) { complete_.assign(processes, Step(0)); }

  bool take(std::size_t process, std::string_view harvest) {
    if (harvest.empty()) return false;
    complete_.at(process) = store_.add(harvest);
    const Step before = next_;
    advance(std::ranges::min(complete_), never);
    return next_ != before;
  }

  const Output& output() const { return *output_; }
  Findings conclude(std::vector<Bytes> reports, Tick halt);

  void serialize(strategy::Archive& archive) {
    OutputLog& log = output_->log();
    if (!archive.restoring()) log.make_durable();
    std::uint64_t size = log.size();
    archive(size, store_, next_, next_searched_, search_, truth_, answer_, answer_scorer_, pictures_,
            picture_scorer_, repeated_);
    if (archive.restoring()) log.go_back_to(size);
  }

 private:
  /// How the run ended. Until that is known, both are `never`.
  struct End {
    /// From when nodes were stopped.
    Tick stop = never;
    /// When the nodes' last tracks are taken.
    Tick close = never;
  };

  bool is_solved() const { return targets_to_stop_ > 0 && search_.found() == targets_to_stop_; }
  void advance(Step complete, Tick halt);
  void search_through(Step step);
  void take_step(const End& end);
  bool gives_tracks(UnitIndex node, const End& end) const;
  std::vector<AnswerPart> advance_answer(Packets& tracks, const End& end, Threads threads);
  void count_repeated_work(Packets& products);

  const Environment& environment_;
  Domain domain_;
  Steps steps_;
  Threads all_threads_;
  /// While the nodes run they need the cores. Evaluating takes about a quarter of their time, so that share
  /// of the threads keeps up.
  Threads threads_;
  /// 0 unless the run stops when they are found.
  std::uint32_t targets_to_stop_;
  /// For each process, the step before which it has sent everything.
  std::vector<Step> complete_;

  std::shared_ptr<Output> output_ = std::make_shared<Output>();
  HarvestStore store_;
  Step next_;
  /// The search runs ahead, since it may show that the run stops before a step.
  Step next_searched_;
  Search search_;
  TrueFrames truth_;
  AnswerChooser answer_;
  AnswerScorer answer_scorer_;
  PictureComposer pictures_;
  PictureScorer picture_scorer_;
  /// By node.
  std::vector<std::int64_t> repeated_;
};

// Takes the steps that come before the run stops. The others depend on how it ends.
void Evaluator::Parts::advance(Step complete, Tick halt) {
  while (next_ < std::min(complete, steps_.last()) &&
         steps_.time_of(next_) <= std::min(halt, environment_.stop.max_time)) {
    search_through(next_);
    if (is_solved()) return;
    take_step({});
  }
}

void Evaluator::Parts::search_through(Step step) {
  for (; next_searched_ <= step; ++next_searched_) {
    output_->add(search_.add_solutions(store_.take(Topic::solutions, next_searched_)));
    output_->add(search_.add_milestones(store_.take(Topic::milestones, next_searched_)));
  }
}

void Evaluator::Parts::take_step(const End& end) {
  Packets tracks = store_.take(Topic::tracks, next_);
  Packets views = store_.take(Topic::views, next_);
  Packets products = store_.take(Topic::products, next_);
  const Frame last_picture = last_picture_before(environment_, std::min(steps_.time_of(next_), end.stop));
  truth_.make_through(std::max(last_picture, steps_.frames_of(next_).last));

  const Threads threads = tracks.bytes() < fewest_bytes_for_threads ? one_thread : threads_;
  std::vector<AnswerPart> parts;
  std::vector<PicturePoint> points;
  std::vector<FrameScore> scores;
  in_parallel(threads, 3, [&](std::size_t task) {
    if (task == 0) parts = advance_answer(tracks, end, threads);
    if (task == 2) count_repeated_work(products);
    if (task != 1 || !environment_.scoring.live) return;
    while (pictures_.last() < last_picture) {
      const std::size_t start = points.size();
      pictures_.compose_next(views, points);
      if (const auto score = picture_scorer_.add(pictures_.last(), std::span(points).subspan(start))) {
        scores.push_back(*score);
        if (picture_scorer_.pairs().is_crowded()) picture_scorer_.pairs().settle(pictures_.open_tracks());
      }
    }
  });
  output_->add(parts);
  output_->add(points);
  output_->add(scores);
  truth_.drop_before(answer_scorer_.next());
  ++next_;
}

// Final frames count unless the node is then down for good. The others count if it is up at the close.
bool Evaluator::Parts::gives_tracks(UnitIndex node, const End& end) const {
  const std::span<const Outage> outages = environment_.nodes.at(node.value).outages;
  if (next_ == steps_.last() || steps_.time_of(next_) > end.stop) return !is_down(outages, end.close);
  const Tick time = steps_.time_of(next_);
  return !is_down(outages, time) || up_from(outages, time) < environment_.stop.max_time;
}

std::vector<AnswerPart> Evaluator::Parts::advance_answer(Packets& tracks, const End& end, Threads threads) {
  TrackRun run;
  for (auto& [node, in] : tracks) {
    if (!gives_tracks(node, end)) continue;
    while (!in.done()) {
      get(in, run);
      answer_.add(node, run);
    }
  }
  std::vector<AnswerPart> parts = answer_.advance(steps_.frames_of(next_).last, threads);
  answer_scorer_.add(parts);
  answer_scorer_.score_before(answer_.complete_before());
  return parts;
}

void Evaluator::Parts::count_repeated_work(Packets& products) {
  NumberMap<std::uint64_t> first_makers(products.bytes() / sizeof(std::uint64_t));
  for (auto& [node, in] : products) {
    while (!in.done()) {
      std::uint32_t& first = first_makers[get_word(in) | 1U];
      if (first == 0) first = node.value + 1;
      if (first != node.value + 1) ++repeated_.at(node.value);
    }
  }
}

Findings Evaluator::Parts::conclude(std::vector<Bytes> reports, Tick halt) {
  threads_ = all_threads_;
  for (; !reports.empty(); reports.pop_back()) store_.add(reports.back());
  advance(steps_.last(), halt);
  search_through(steps_.last());

  std::vector<NodeTotals> totals(environment_.nodes.size());
  for (auto& [node, in] : store_.take(Topic::totals, steps_.last())) get(in, totals.at(node.value));
  Findings findings;
  for (const NodeTotals& node : totals) {
    findings.end_time = std::max(findings.end_time, node.end_time);
    findings.nodes_digest = hash_with(findings.nodes_digest, node.digest);
  }
  // Nodes stop as they hear of the solution, so none does before it.
  End end{is_solved() ? std::min(halt, search_.last_find()) : halt};
  end.close = end.stop == never ? after_recoveries(environment_, findings.end_time) : findings.end_time;
  while (next_ <= steps_.last()) take_step(end);

  for (std::size_t node = 0; node < totals.size(); ++node) {
    NodeStats& stats = findings.nodes.emplace_back(std::move(totals[node].stats));
    stats.node = environment_.nodes[node].id;
    stats.repeated = repeated_[node];
  }
  findings.targets = truth_.targets();
  findings.found = search_.found();
  findings.first_solution = search_.first_solution();
  if (findings.found > 0 && findings.found == findings.targets) findings.solution_time = search_.last_find();
  findings.progress = search_.progress();
  findings.reported_points = truth_.reported_points();
  findings.tracks = answer_.tracks();
  findings.scores = answer_scorer_.total();
  if (environment_.scoring.live) {
    findings.pictures = {pictures_.last(), pictures_.last() < environment_.world.frames};
    if (findings.scores) findings.scores->live = picture_scorer_.total();
  }
  findings.output = output_;
  return findings;
}

Evaluator::Evaluator(const Truth& truth, Threads threads, const OutputPlace& place)
    : parts_(std::make_unique<Parts>(truth, threads, place)) {}

Evaluator::~Evaluator() = default;

void Evaluator::expect(std::size_t processes) {
  parts_->expect(processes);
}

bool Evaluator::take(std::size_t process, std::string_view harvest) {
  return parts_->take(process, harvest);
}

const Output& Evaluator::output() const {
  return parts_->output();
}

Findings Evaluator::conclude(std::vector<Bytes> reports, Tick halt) {
  return parts_->conclude(std::move(reports), halt);
}

void Evaluator::serialize(strategy::Archive& archive) {
  parts_->serialize(archive);
}

}  // namespace dvmt
