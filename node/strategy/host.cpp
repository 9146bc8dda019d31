#include "node/strategy/host.hpp"

#include <fmt/format.h>

#include "node/strategy/catalogue.hpp"
#include "node/strategy/public_values.hpp"
#include "scenario/limits.hpp"

namespace dvmt {
namespace {

/// Far beyond any run, and far from overflow.
constexpr strategy::Tick longest_thought = 1'000'000'000'000;

strategy::World public_world(const ProcessContext& context) {
  const WorldSpec& world = context.environment.world;
  const std::optional<Frame> horizon = context.environment.planner.horizon;
  return {published(world.area),
          world.frames.value,
          world.frame_interval.value,
          context.environment.scoring.deadline.value,
          world.max_speed,
          world.max_acceleration,
          context.domain.widest_gate(),
          context.domain.longest_gap(),
          horizon ? std::optional(horizon->value) : std::nullopt};
}

}  // namespace

StrategyHost::StrategyHost(Workspace& workspace, Planner& planner, SendQueue& sends, Journal& journal,
                           std::span<const LinkSpec> links)
    : workspace_(workspace),
      id_(workspace.spec.id.value),
      type_(strategy_type_of(workspace.spec, workspace.context.registry)),
      default_(type_ == nullptr),
      planner_(planner),
      sends_(sends),
      journal_(journal),
      links_(links),
      world_(public_world(workspace.context)),
      random_(environment().seed, Draw::strategy, id_) {
  peers_.reserve(links.size());
  for (const LinkSpec& link : links) peers_.push_back(id_of(link.to));
}

template <class Hook>
void StrategyHost::call(Hook&& hook) {
  const auto blamed = [&](std::string_view cause) {
    return StrategyError(fmt::format("strategy {} on node {} at tick {}: {}",
                                     strategy_name_of(workspace_.spec), id_, now_.value, cause));
  };
  try {
    hook();
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw blamed(error.what());
  } catch (...) {
    throw blamed("it threw something that is no std::exception");
  }
}

bool StrategyHost::wakes_for(const Interests& interests) const {
  const auto asks_at_once = [&](const InterestArea& area) {
    return std::ranges::any_of(all_levels, [&](Level level) {
      return area.levels.contains(level) &&
             strategy::InterestAreas::is_standing_request(!workspace_.spec.sensors.empty(), published(level));
    });
  };
  return type_ != nullptr || std::ranges::any_of(interests.request, asks_at_once);
}

Tick StrategyHost::next_wake() const {
  return owes_idle_call_ || charged_ > Tick(0) ? now_ : std::min(timers_.next_due(), idle_from_);
}

void StrategyHost::make_strategy() {
  if (type_ != nullptr) made_ = make_object(*type_);
  strategy_ = made_ ? made_.get() : &default_;
}

void StrategyHost::serialize(strategy::Archive& archive) {
  bool started = strategy_ != nullptr;
  bool has_own_interests = workspace_.interests == own_interests_.get();
  archive(now_, charged_, idle_from_, timers_, levels_heard_, hears_goals_, owes_idle_call_, default_,
          random_, started, has_own_interests);
  if (has_own_interests) {
    if (archive.restoring()) own_interests_ = std::make_unique<Interests>();
    workspace_.interests = own_interests_.get();
    archive(*own_interests_);
  }
  call([&] {
    if (started && archive.restoring()) make_strategy();
    if (made_) made_->serialize(archive);
  });
}

void StrategyHost::interests_changed() {
  call([&] {
    if (strategy_ == nullptr) {
      make_strategy();
      strategy_->on_start(*this);
    }
    strategy_->on_interests(*this);
  });
}

void StrategyHost::horizon_moved() {
  const std::int32_t first_frame = workspace_.data.floor().value;
  call([&] {
    default_.on_horizon(*this, first_frame);
    if (made_) made_->on_horizon(*this, first_frame);
  });
}

void StrategyHost::sensed(Frame frame) {
  call([&] { strategy_->on_frame(*this, frame.value); });
}

void StrategyHost::tell_of(const Posting& posting, std::optional<UnitIndex> sender) {
  const DataBlackboard& data = workspace_.data;
  strategy::Hypothesis hypothesis = describe(posting.hypothesis);
  if (sender) hypothesis.sender = id_of(*sender);
  // Nobody has been told of a track that was not confirmed, so then all its points are news.
  if (exists(posting.kept) && data.tracks()[posting.kept].confirmed()) {
    hypothesis.news -= data.tracks()[posting.kept].length;
    if (hypothesis.news > 0) hypothesis.extends = data.ending_at(posting.kept).value;
  }
  call([&] { strategy_->on_hypothesis(*this, hypothesis); });
}

void StrategyHost::tell_of(const Extension& extension) {
  const TrackNodeId end = workspace_.data[workspace_.goals.goals[extension.goal].stimulus].track_node;
  const strategy::Goal goal = describe(StandingGoal{
      extension.goal, region_beyond(workspace_.data, end, extension.direction, extension.frames), certain});
  call([&] { strategy_->on_goal(*this, goal); });
}

void StrategyHost::received_goal(const StandingGoal& goal, bool is_request) {
  if (is_request) {
    workspace_.goals.requests.add(goal);
    call([&] { strategy_->on_request(*this, describe(goal)); });
  } else if (hears_goals_) {
    call([&] { strategy_->on_goal(*this, describe(goal)); });
  }
}

void StrategyHost::received_content(UnitIndex sender, std::string_view content) {
  call([&] { strategy_->on_message(*this, id_of(sender), content); });
}

void StrategyHost::came_from(UnitIndex sender, HypothesisId hypothesis) {
  if (const std::optional<LinkIndex> link = find_link(id_of(sender))) sends_.note_shared(hypothesis, *link);
}

void StrategyHost::fire_due_timers() {
  while (const std::optional<TimerId> timer = timers_.take(now_))
    call([&] { strategy_->on_timer(*this, timer->value); });
}

void StrategyHost::idle() {
  if (!std::exchange(owes_idle_call_, false) && idle_from_ > now_) return;
  if (idle_from_ <= now_) idle_from_ = never;
  call([&] { strategy_->on_idle(*this); });
}

strategy::Timer StrategyHost::at(strategy::Tick time) {
  if (time < now_.value)
    throw RunError(fmt::format("a timer was set for tick {}, which is in the past", time));
  if (time > limits::tick)
    throw RunError(fmt::format("a timer was set for tick {}, past the limit of 10^15", time));
  // A timer for this very tick waits for the next execution, or one that set itself again would never end.
  return timers_.add(std::max(Tick(time), now_ + Tick(1))).value;
}

strategy::Timer StrategyHost::every(strategy::Tick period) {
  if (period < 1 || period > limits::tick)
    throw RunError(fmt::format("a timer's period runs from 1 to 10^15 ticks, and {} is none", period));
  return timers_.add(now_ + Tick(period), Tick(period), Tick(world_.due(world_.frames) + world_.deadline))
      .value;
}

void StrategyHost::stop(strategy::Timer timer) {
  if (!timers_.was_added(TimerId(timer))) throw RunError(fmt::format("there is no timer {}", timer));
  timers_.stop(TimerId(timer));
}

void StrategyHost::charge(strategy::Tick ticks) {
  if (ticks < 0 || ticks > longest_thought - charged_.value)
    throw RunError(
        fmt::format("thinking takes from 0 to 10^12 ticks, and {} more is out of that range", ticks));
  charged_ += Tick(ticks);
}

void StrategyHost::listen(const strategy::Levels& levels, bool goals) {
  levels_heard_ = checked_levels(levels);
  hears_goals_ = goals;
}

}  // namespace dvmt
