// Sharing load by the contract net (Smith, 1980). A node that falls behind becomes a *manager*: it announces
// work to its peers, those with time to spare bid what they have, and the best bidders become *contractors*.
//
// The work is a strip of the manager's ground, on the side of the contractor and as wide as the bid allows.
// The manager stops working there, and sends on the strip's signals and the tracks that come near it. That is
// only a change of its interest areas, so the default strategy does the sending.
//
// A contract ends when the manager has time for the strip again, when the contractor falls behind, or when
// the contractor's reports stop. A node is never manager and contractor at once, so work cannot go round in a
// ring.
#include <charconv>
#include <deque>
#include <map>

#include "planner/strategies/areas.hpp"
#include "planner/strategies/built_in.hpp"

namespace dvmt::strategy {
namespace {

/// Load is judged over so many periods.
constexpr Tick load_window = 4;
/// A node is behind once it has not been idle for so many periods.
constexpr Tick busy_periods = 2;
/// A manager takes a strip back if all its work then fits in this share of its capacity. The margin keeps the
/// strip from going back and forth.
constexpr double take_back_share = 0.8;
/// A contract lapses after so many periods with no word from the other side.
constexpr Tick silent_periods = 4;

std::optional<Area> overlap_of(const Area& a, const Area& b) {
  const Area both{std::max(a.x0, b.x0), std::max(a.y0, b.y0), std::min(a.x1, b.x1), std::min(a.y1, b.y1)};
  return both.x0 <= both.x1 && both.y0 <= both.y1 ? std::optional(both) : std::nullopt;
}

/// Cuts from `ground` the strip on the side of `toward` that holds about `count` of the signals, of which
/// there must be more than that.
Area cut_strip(Area& ground, std::vector<Point> signals, std::size_t count, const Area& toward) {
  double dx = (static_cast<double>(toward.x0) + toward.x1) / 2;
  double dy = (static_cast<double>(toward.y0) + toward.y1) / 2;
  for (const Point& signal : signals) {
    dx -= signal.x / static_cast<double>(signals.size());
    dy -= signal.y / static_cast<double>(signals.size());
  }
  const bool across = dx * dx >= dy * dy;
  const bool high_side = (across ? dx : dy) > 0;
  const auto along = across ? &Point::x : &Point::y;
  std::ranges::sort(signals, {}, along);
  const std::int32_t last_kept = signals[high_side ? signals.size() - 1 - count : count].*along;
  const auto low = across ? &Area::x0 : &Area::y0;
  const auto high = across ? &Area::x1 : &Area::y1;
  Area strip = ground;
  strip.*(high_side ? low : high) = high_side ? last_kept + 1 : last_kept - 1;
  ground.*(high_side ? high : low) = last_kept;
  return strip;
}

class ContractNet final : public Strategy {
 public:
  void on_start(Node& node) override {
    period_ =
        static_cast<Tick>(node.number("period").value_or(std::max<Tick>(node.world().frame_interval, 1)));
    utilization_ = node.number("utilization").value_or(0.9);
    speed_ = node.profile(node.id()).speed;
    last_idle_ = node.now();
    busy_times_.emplace_back(node.now(), 0);
    node.record("awards", 0);
    review_ = node.every(period_);
  }

  void on_interests(Node& node) override {
    local_ = node.interests(Activity::local);
    sending_ = node.interests(Activity::send_hypotheses);
    if (!contracts_.empty()) set_interests(node);
    Strategy::on_interests(node);
  }

  void on_hypothesis(Node& node, const Hypothesis& hypothesis) override {
    Strategy::on_hypothesis(node, hypothesis);
    if (hypothesis.level != Level::sl) return;
    recent_.emplace_back(node.now(), hypothesis.last);
    if (ground_.contains(hypothesis.last.x, hypothesis.last.y)) ++signals_taken_on_;
  }

  void on_idle(Node& node) override {
    Strategy::on_idle(node);
    last_idle_ = node.now();
  }

  void on_frame(Node& node, std::int32_t /*frame*/) override {
    // It is not told when it is idle for want of any work.
    if (node.busy_time() == 0) last_idle_ = node.now();
  }

  void on_timer(Node& node, Timer timer) override {
    if (timer != review_) return award(node);
    busy_times_.emplace_back(node.now(), node.busy_time());
    if (std::ssize(busy_times_) > load_window + 1) busy_times_.pop_front();
    while (!recent_.empty() && recent_.front().first <= node.now() - load_window * period_)
      recent_.pop_front();
    if (node.queue_length() == 0) last_idle_ = node.now();
    const bool behind = node.now() - last_idle_ > busy_periods * period_;
    review_as_contractor(node, behind);
    review_as_manager(node, behind);
  }

  void on_message(Node& node, NodeId sender, std::string_view content) override {
    if (!std::ranges::binary_search(node.peers(), sender)) return;
    if (content == "announcement") {
      bid(node, sender);
    } else if (content.starts_with("bid ") && is_announcing_) {
      std::from_chars(content.data() + 4, content.data() + content.size(), bids_[sender]);
    } else if (content == "award") {
      managers_[sender] = node.now();
      // The load that it measures shows the new work only after a while.
      next_bid_ = node.now() + load_window * period_;
    } else if (content == "termination") {
      managers_.erase(sender);
    } else if (content == "report" || content == "withdrawal") {
      hear_from_contractor(node, sender, content == "report");
    } else if (content == "acknowledgement" && managers_.contains(sender)) {
      managers_[sender] = node.now();
    }
  }

  void serialize(Archive& archive) override {
    archive(period_, utilization_, speed_, review_, last_idle_, signals_taken_on_, recent_, busy_times_,
            local_, sending_, ground_, contracts_, is_announcing_, bids_, awards_, managers_, next_bid_);
  }

 private:
  struct Contract {
    NodeId contractor;
    Area strip;
    /// What was the manager's ground before it.
    Area ground;
    Tick last_report;
  };

  /// In the ticks of a node of speed 1.
  double cost_of_a_signal(const Node& node) const {
    const double done =
        static_cast<double>(signals_taken_on_ - node.shed()) - static_cast<double>(node.queue_length());
    return static_cast<double>(node.busy_time()) * speed_ / std::max(done, 1.0);
  }
  /// What it can do in a period, in the same ticks.
  double capacity() const { return utilization_ * static_cast<double>(period_) * speed_; }

  std::vector<Point> recent_signals_in(const Area& area) const {
    std::vector<Point> signals;
    for (const auto& [time, point] : recent_) {
      if (area.contains(point.x, point.y)) signals.push_back(point);
    }
    return signals;
  }
  double periods_measured() const { return static_cast<double>(busy_times_.size() - 1); }
  /// The work that an area brings in a period.
  double demand_of(const Node& node, const Area& area) const {
    return cost_of_a_signal(node) * static_cast<double>(recent_signals_in(area).size()) / periods_measured();
  }

  void bid(Node& node, NodeId manager) {
    if (local_.empty() || !contracts_.empty() || is_announcing_ || node.now() < next_bid_ ||
        busy_times_.size() < 2)
      return;
    const auto busy = static_cast<double>(busy_times_.back().second - busy_times_.front().second);
    const auto spare = static_cast<Tick>(capacity() - busy * speed_ / periods_measured());
    if (spare <= 0) return;
    node.send("bid " + std::to_string(spare), {manager});
    // It offers its time to one manager at once.
    next_bid_ = node.now() + period_ / 2;
  }

  void review_as_contractor(Node& node, bool behind) {
    std::erase_if(managers_, [&](const auto& entry) {
      return node.now() - entry.second > patience_with(node, entry.first);
    });
    const bool gives_up = behind && node.now() >= next_bid_;
    for (const auto& [manager, last_heard] : managers_)
      node.send(gives_up ? "withdrawal" : "report", {manager});
    if (gives_up) managers_.clear();
  }

  void review_as_manager(Node& node, bool behind) {
    for (std::size_t i = 0; i < contracts_.size(); ++i) {
      if (node.now() - contracts_[i].last_report > patience_with(node, contracts_[i].contractor))
        take_back(node, i);
    }

    if (!behind && !contracts_.empty() &&
        demand_of(node, contracts_.back().ground) < take_back_share * capacity())
      take_back(node, contracts_.size() - 1);
    if (!behind || !managers_.empty() || is_announcing_ || node.peers().empty() ||
        demand_of(node, ground_) <= capacity())
      return;
    node.send("announcement", node.peers());
    is_announcing_ = true;
    Tick delay = 0;
    for (const NodeId peer : node.peers()) delay = std::max(delay, node.link(peer).delay);
    node.at(node.now() + 2 * delay + period_ / 2);
  }

  Tick patience_with(const Node& node, NodeId peer) const {
    return silent_periods * period_ + 2 * node.link(peer).delay;
  }

  /// To the best bidder, and to the next best while the rest is still too much.
  void award(Node& node) {
    is_announcing_ = false;
    const double cost = cost_of_a_signal(node);
    while (!bids_.empty() && managers_.empty()) {
      const auto [bidder, spare] =
          *std::ranges::max_element(bids_, {}, [](const auto& entry) { return entry.second; });
      bids_.erase(bidder);
      const std::vector<Point> signals = recent_signals_in(ground_);
      // It sheds enough to work its backlog off, too.
      const double backlog = cost * static_cast<double>(node.queue_length()) / load_window;
      const double shed =
          std::min(static_cast<double>(spare), demand_of(node, ground_) + backlog - capacity());
      if (shed <= 0 || cost <= 0) break;
      const std::size_t count =
          std::min(static_cast<std::size_t>(shed / cost * periods_measured()), signals.size() / 2);
      if (count == 0) break;
      const std::vector<Sensor> sensors = node.profile(bidder).sensors;
      const Area before = ground_;
      const Area strip =
          cut_strip(ground_, signals, count, sensors.empty() ? node.world().area : sensors.front().area);
      if (!overlap_of(strip, before)) break;
      contracts_.push_back({bidder, strip, before, node.now()});
      node.send("award", {bidder});
      node.record("awards", ++awards_);
      set_interests(node);
      hand_over_backlog(node, contracts_.back());
    }
    bids_.clear();
  }

  /// The contractor gets the strip's living tracks, and the signals that are no vehicle locations yet.
  void hand_over_backlog(Node& node, const Contract& contract) {
    const std::int32_t frame = frame_now(node);
    std::int32_t oldest = frame;
    for (const Ksi& ksi : node.queue()) {
      if (ksi.output > Level::vl || !contract.strip.contains(ksi.point.x, ksi.point.y)) continue;
      node.cancel(ksi);
      --signals_taken_on_;
      oldest = std::min(oldest, ksi.point.frame);
      const auto [when, x, y] = ksi.point;
      for (const Hypothesis& signal : node.hypotheses(Level::sl, {{x, y, x, y}, {when, when}}))
        node.send_hypothesis(signal, {contract.contractor});
    }
    for (const Hypothesis& track :
         node.hypotheses(Level::vt, {contract.strip, {oldest - node.world().longest_gap, frame}})) {
      if (track.confirmed) node.send_hypothesis(track, {contract.contractor}, certain);
    }
  }

  void hear_from_contractor(Node& node, NodeId contractor, bool goes_on) {
    const auto first = std::ranges::find(contracts_, contractor, &Contract::contractor);
    if (first != contracts_.end() && !goes_on)
      return take_back(node, static_cast<std::size_t>(first - contracts_.begin()));
    for (Contract& contract : contracts_) {
      if (contract.contractor == contractor) contract.last_report = node.now();
    }
    if (goes_on) node.send(first == contracts_.end() ? "termination" : "acknowledgement", {contractor});
  }

  /// Later strips were cut from what this one left, so they come back too. Their contractors learn of it in
  /// answer to their next report.
  void take_back(Node& node, std::size_t index) {
    ground_ = contracts_[index].ground;
    contracts_.resize(index);
    set_interests(node);
  }

  void set_interests(Node& node) const {
    std::vector<InterestArea> local = contracts_.empty() ? local_ : std::vector<InterestArea>();
    std::vector<InterestArea> sending = sending_;
    if (!contracts_.empty()) {
      for (InterestArea area : local_) {
        area.area = overlap_of(grown(area.area.value_or(anywhere), std::exchange(area.reach, 0)), ground_);
        if (area.area) local.push_back(std::move(area));
      }
      // A contractor may have no link to those who should hear of the strip's tracks.
      for (InterestArea& area : sending) area.relay = true;
    }
    for (const Contract& contract : contracts_) {
      sending.push_back(
          {.levels = {Level::sl}, .area = contract.strip, .peers = {contract.contractor}, .relay = true});
      sending.push_back({.levels = {Level::vt},
                         .area = contract.strip,
                         .reach = node.world().max_speed,
                         .peers = {contract.contractor},
                         .relay = true});
    }
    node.set_interests(Activity::local, local);
    node.set_interests(Activity::send_hypotheses, sending);
  }

  Tick period_ = 1;
  double utilization_ = 1;
  double speed_ = 1;
  Timer review_ = 0;

  // The load.
  Tick last_idle_ = 0;
  std::int64_t signals_taken_on_ = 0;
  /// The window's signals and readings of the busy time, each with its tick.
  std::deque<std::pair<Tick, Point>> recent_;
  std::deque<std::pair<Tick, Tick>> busy_times_;

  // As a manager.
  /// The interests that it has with no contract.
  std::vector<InterestArea> local_;
  std::vector<InterestArea> sending_;
  /// Where it works itself.
  Area ground_ = anywhere;
  std::vector<Contract> contracts_;
  bool is_announcing_ = false;
  std::map<NodeId, Tick> bids_;
  int awards_ = 0;

  // As a contractor.
  /// With when each was last heard.
  std::map<NodeId, Tick> managers_;
  Tick next_bid_ = 0;
};

}  // namespace

StrategyType contract_net() {
  return {"contract_net",
          [] { return std::make_unique<ContractNet>(); },
          {{"period", {{1, 1e9}}}, {"utilization", {{0.01, 1}}}}};
}

}  // namespace dvmt::strategy
