#include "node/answer.hpp"

#include <numeric>
#include <queue>

#include "node/smoothing.hpp"

namespace dvmt {
namespace {

/// What a track must be worth to be in the answer.
constexpr Evidence least_worth = nats(4);
/// What a track pays for passing through a point that a better track has taken.
constexpr Evidence trespass = nats(5);
constexpr int most_trespasses_in_a_row = 3;

/// Which of the nominated points, numbered through all the nominees, are reports of one thing.
class SameReports {
 public:
  SameReports(const Domain& domain, std::span<const NominatedPoint* const> points)
      : points_(points), leader_(points.size()), next_(points.size()) {
    std::iota(leader_.begin(), leader_.end(), 0);
    std::iota(next_.begin(), next_.end(), 0);
    PlaceIndex<std::uint32_t> index(8 * domain.widest_slack());
    for (std::uint32_t i = 0; i < points.size(); ++i) index.add_unsorted(points[i]->point, i);
    index.sort();

    // The nearest pairs first, so that two vehicles side by side are not mixed up.
    std::vector<std::tuple<std::int64_t, std::uint32_t, std::uint32_t>> pairs;
    index.each([&](std::uint32_t a) {
      if (leader_[a] != a) return;
      index.near(points[a]->point, domain.widest_slack(), [&](std::uint32_t b, std::int64_t distance) {
        if (b <= a || !domain.grammar().share_a_signal(points[a]->vehicle_class, points[b]->vehicle_class))
          return;
        const double slack = domain.slack(points[a]->sensor, points[b]->sensor);
        if (distance == 0 && points[a]->sensor == points[b]->sensor) {
          join(a, b);
        } else if (points[a]->sensor.sensor() != points[b]->sensor.sensor() &&
                   static_cast<double>(distance) <= slack * slack) {
          pairs.emplace_back(distance, a, b);
        }
      });
    });
    std::sort(pairs.begin(), pairs.end());
    for (const auto& [distance, a, b] : pairs) {
      if (leader_[a] != leader_[b] && !share_a_sensor(a, b)) join(a, b);
    }
  }

  std::uint32_t leader_of(std::size_t point) const { return leader_[point]; }

 private:
  /// Each set is a ring through `next_`.
  template <class Test>
  bool any_with(std::uint32_t first, Test&& test) const {
    for (std::uint32_t at = first; !test(at); at = next_[at]) {
      if (next_[at] == first) return false;
    }
    return true;
  }
  bool share_a_sensor(std::uint32_t a, std::uint32_t b) const {
    return any_with(a, [&](std::uint32_t i) {
      return any_with(
          b, [&](std::uint32_t j) { return points_[i]->sensor.sensor() == points_[j]->sensor.sensor(); });
    });
  }
  void join(std::uint32_t a, std::uint32_t b) {
    if (leader_[a] == leader_[b]) return;
    any_with(b, [&](std::uint32_t i) {
      leader_[i] = leader_[a];
      return false;
    });
    std::swap(next_[a], next_[b]);
  }

  std::span<const NominatedPoint* const> points_;
  std::vector<std::uint32_t> leader_;
  std::vector<std::uint32_t> next_;
};

/// A stretch of a nominee, by the numbers of its points, with what its best part is worth.
struct Stretch {
  Evidence worth;
  std::uint32_t nominee = 0;
  std::size_t begin = 0;
  std::size_t end = 0;
  friend bool operator<(const Stretch& a, const Stretch& b) {
    return std::pair(a.worth, b.begin) < std::pair(b.worth, a.begin);
  }
};

class Selection {
 public:
  Selection(const Domain& domain, std::span<const Nominee> nominees)
      : domain_(domain),

        points_(all_points(nominees)),
        reports_(domain, points_),
        taken_(points_.size()) {
    for (std::uint32_t i = 0; i < nominees.size(); ++i) {
      const std::size_t begin = starts_.empty() ? 0 : starts_.back() + nominees[i - 1].size();
      starts_.push_back(begin);
      offer({{}, i, begin, begin + nominees[i].size()});
    }
  }

  /// Takes the worthiest piece again and again. Taking one can only lower the others' worth, so a piece whose
  /// worth still holds when it comes up is the worthiest.
  std::vector<AnswerTrack> choose() {
    std::vector<AnswerTrack> answer;
    Smoother smoother(domain_);
    std::vector<NominatedPoint> points;
    while (!offers_.empty()) {
      const Stretch stretch = offers_.top();
      offers_.pop();
      const Stretch piece = best_piece(stretch);
      if (piece.worth < stretch.worth) {
        offer(stretch);
        continue;
      }
      points.clear();
      for (std::size_t i = piece.begin; i < piece.end; ++i) {
        if (!is_taken(i)) points.push_back(*points_[i]);
        taken_[reports_.leader_of(i)] = true;
      }
      answer.push_back({points.front().vehicle_class, smoother.smooth(points)});
      offer({{}, stretch.nominee, stretch.begin, piece.begin});
      offer({{}, stretch.nominee, piece.end, stretch.end});
    }
    return answer;
  }

 private:
  static std::vector<const NominatedPoint*> all_points(std::span<const Nominee> nominees) {
    std::vector<const NominatedPoint*> points;
    for (const Nominee& nominee : nominees) {
      for (const NominatedPoint& point : nominee) points.push_back(&point);
    }
    return points;
  }

  bool is_taken(std::size_t point) const { return taken_[reports_.leader_of(point)]; }

  void offer(Stretch stretch) {
    stretch.worth = best_piece(stretch).worth;
    if (stretch.worth >= least_worth) offers_.push(stretch);
  }

  /// What the two points before `end` are worth as the start of a track.
  Evidence opening(std::uint32_t nominee, std::size_t end) const {
    const Evidence as_nominated = points_[end - 2]->gain + points_[end - 1]->gain;
    if (end - 2 == starts_[nominee]) return as_nominated;
    return std::min(as_nominated, domain_.sensor(points_[end - 1]->sensor).pair);
  }

  /// The run of points with the most evidence that starts with two free points and ends with one.
  Stretch best_piece(const Stretch& stretch) const {
    Stretch best;
    std::optional<Stretch> run;
    int trespasses = 0;
    for (std::size_t i = stretch.begin; i < stretch.end; ++i) {
      if (is_taken(i)) {
        if (++trespasses > most_trespasses_in_a_row) run.reset();
        if (run) run->worth = run->worth - trespass;
        continue;
      }
      if (run) run->worth += points_[i]->gain;
      if (i > stretch.begin && trespasses == 0) {
        const Evidence fresh = opening(stretch.nominee, i + 1);
        if (!run || fresh > run->worth) run = Stretch{fresh, stretch.nominee, i - 1};
      }
      trespasses = 0;
      if (run && run->worth > best.worth) best = {run->worth, stretch.nominee, run->begin, i + 1};
    }
    return best;
  }

  const Domain& domain_;
  std::vector<const NominatedPoint*> points_;
  std::vector<std::size_t> starts_;
  SameReports reports_;
  std::vector<bool> taken_;
  std::priority_queue<Stretch> offers_;
};

}  // namespace

std::vector<AnswerTrack> choose_answer(const Domain& domain, std::span<const Nominee> nominees) {
  std::vector<AnswerTrack> answer = Selection(domain, nominees).choose();
  std::sort(answer.begin(), answer.end(), [](const AnswerTrack& a, const AnswerTrack& b) {
    return std::tie(a.points, a.vehicle_class) < std::tie(b.points, b.vehicle_class);
  });
  return answer;
}

}  // namespace dvmt
