#include "node/journal.hpp"

namespace dvmt {

Journal::Journal(const Workspace& workspace, const TruthObserver& observer, std::span<const LinkSpec> links,
                 const TraceSink& sink)
    : workspace_(workspace),
      observer_(observer),
      sink_(sink),
      invocations_(workspace.context.registry.size()) {
  for (const LinkSpec& link : links)
    traffic_.push_back({workspace.context.environment.nodes[link.to.value].id});
}

void Journal::invoked(SourceId source, Tick end) {
  facts_.push_back({Fact::invocation, source.value});
  live_.end_time = std::max(live_.end_time, end);
}

void Journal::worked(Tick ticks, Yield yield) {
  live_.busy_time += ticks;
  if (yield == Yield::truth) live_.true_work += ticks;
  if (yield == Yield::falsehood) live_.false_work += ticks;
}

void Journal::recorded(std::string_view figure, double value) {
  auto known = std::ranges::find(figures_, figure, &Figure::name);
  if (known == figures_.end()) known = figures_.insert(known, {std::string(figure)});
  known->value = value;
  facts_.push_back({Fact::figure, static_cast<std::uint32_t>(known - figures_.begin())});
  figure_values_.push_back(value);
}

void Journal::close(Tick time, std::size_t queue_length) {
  const Recorder& recorder = workspace_.context.recorder;
  const auto count = [](std::size_t size) { return static_cast<std::uint32_t>(size); };
  live_.digest = recorder.digest(live_.digest);
  live_.queue_sum += queue_length;
  live_.max_queue = std::max(live_.max_queue, count(queue_length));
  live_.hypotheses = workspace_.data.size();
  live_.goals = workspace_.goals.goals.size();
  live_.track_nodes = workspace_.data.tracks().size();
  live_.changes = workspace_.data.tracks().changes().size();
  live_.reports = workspace_.data.measurements().further_reports();
  live_.useful = workspace_.useful;
  live_.obviated = workspace_.obviated;
  live_.shed = workspace_.shed;
  live_.solutions = observer_.observations().solutions.count();
  live_.milestones = observer_.observations().milestones.count();
  live_.products = observer_.observations().products.count();
  if (!recorder.lines().empty()) text_ += recorder.lines();

  const WorldSpec& world = workspace_.context.domain.world();
  const Tick sensing_time = world.due(world.frames + Frame(1));
  std::uint32_t slice = 0;
  while (slice + 1 < load_slices &&
         time.value * std::int64_t{load_slices} >= sensing_time.value * (slice + 1))
    ++slice;
  entries_.push_back({live_, slice, facts_.size(), text_.size()});
}

void Journal::commit() {
  const Entry& entry = entries_[next_entry_++];
  committed_ = entry.totals;
  ++load_[entry.load_slice];
  for (; next_fact_ < entry.facts_end; ++next_fact_) {
    const Fact fact = facts_[next_fact_];
    if (fact.what == Fact::invocation) {
      ++invocations_[fact.which];
    } else if (fact.what == Fact::figure) {
      if (fact.which == committed_figures_.size()) committed_figures_.emplace_back();
      committed_figures_[fact.which] = figure_values_[next_figure_value_++];
    } else {
      ++traffic_[fact.which].messages;
      traffic_[fact.which].lost += fact.what == Fact::loss ? 1 : 0;
    }
  }
  if (next_char_ < entry.text_end)
    sink_(std::string_view(text_).substr(next_char_, entry.text_end - next_char_));
  next_char_ = entry.text_end;
  // A node that always runs ahead never has an empty journal, so waiting for that would let it grow.
  if (next_entry_ == entries_.size() || (next_entry_ >= 32 && 2 * next_entry_ >= entries_.size()))
    forget_committed();
}

void Journal::forget_committed() {
  entries_.erase(entries_.begin(), entries_.begin() + static_cast<std::ptrdiff_t>(next_entry_));
  facts_.erase(facts_.begin(), facts_.begin() + static_cast<std::ptrdiff_t>(next_fact_));
  if (next_char_ > 0) text_.erase(0, next_char_);
  if (next_figure_value_ > 0)
    figure_values_.erase(
        figure_values_.begin(),
        figure_values_.begin() + static_cast<std::ptrdiff_t>(std::exchange(next_figure_value_, 0)));
  for (Entry& entry : entries_) {
    entry.facts_end -= next_fact_;
    entry.text_end -= next_char_;
  }
  next_entry_ = next_fact_ = next_char_ = 0;
}

NodeTotals Journal::totals() const {
  const ProcessContext& context = workspace_.context;
  NodeTotals totals{{workspace_.spec.id}, committed_.end_time, committed_.digest};
  NodeStats& stats = totals.stats;
  stats.load.assign(load_.begin(), load_.end());
  for (const std::int64_t executions : load_) stats.executions += executions;
  stats.hypotheses = committed_.hypotheses;
  stats.goals = committed_.goals;
  stats.busy_time = committed_.busy_time;
  stats.true_work = committed_.true_work;
  stats.false_work = committed_.false_work;
  stats.useful = committed_.useful;
  stats.dropped = committed_.obviated;
  stats.shed = committed_.shed;
  stats.max_queue = committed_.max_queue;
  stats.mean_queue = static_cast<double>(committed_.queue_sum) /
                     static_cast<double>(std::max<std::int64_t>(stats.executions, 1));
  for (std::size_t i = 0; i < committed_figures_.size(); ++i)
    stats.figures.push_back({figures_[i].name, committed_figures_[i]});
  stats.links = traffic_;
  stats.points_sent = committed_.points_sent;
  for (const LinkStats& link : traffic_) stats.sent += link.messages;
  for (SourceId id; id.value < invocations_.size(); ++id) {
    const std::int64_t invocations = invocations_[id.value];
    if (invocations > 0) stats.sources.push_back({context.registry[id].name, invocations});
    if (id >= source_of(CommunicationKs::hyp_receive) && id < thinking) stats.received += invocations;
  }
  std::sort(stats.sources.begin(), stats.sources.end(),
            [](const KsStats& a, const KsStats& b) { return a.ks < b.ks; });

  return totals;
}

}  // namespace dvmt
