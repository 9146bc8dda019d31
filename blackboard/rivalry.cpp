#include "blackboard/rivalry.hpp"

#include "blackboard/tune.hpp"

namespace dvmt {
namespace {

/// The deciding lead, by how many of their last sites two tracks share. Beyond these any lead decides.
const std::array<Evidence, 3> margins{nats(TUNE(d1, 7)), nats(TUNE(d2, 4)), nats(TUNE(d3, 2))};
/// How many steps of the two together are searched for shared sites.
const int hindsight = static_cast<int>(TUNE(hind, 16));
constexpr Evidence beyond_doubt = nats(1e6);

Contest decided(bool for_first) {
  return {for_first ? beyond_doubt : Evidence(0) - beyond_doubt, Evidence(0)};
}

}  // namespace

Contest contest(const Pool<Step>& steps, const Step& first, const Step& second) {
  if (first.parent == second.parent) return decided(first.sighting.signals > second.sighting.signals);
  const auto parent_of = [&steps](const Step* step) {
    return exists(step->parent) ? &steps[step->parent] : nullptr;
  };
  const Step* a = parent_of(&first);
  const Step* b = parent_of(&second);
  // A contest that was decided at the site before stays decided.
  if (a != nullptr && b != nullptr && a->site == b->site && a->stands() != b->stands())
    return decided(a->stands());

  const auto banked = [](const Step* step) { return step == nullptr ? Evidence(0) : step->peak; };
  Evidence head_start = banked(a) - banked(b);
  std::size_t run = 1;
  bool unbroken = true;
  for (int walked = 0; a != nullptr && b != nullptr && walked < hindsight; ++walked) {
    if (a == b) {
      head_start = Evidence(0);
      break;
    }
    if (a->site == b->site) {
      run += unbroken ? 1 : 0;
      a = parent_of(a);
      b = parent_of(b);
      head_start = banked(a) - banked(b);
    } else {
      unbroken = false;
      const Step*& later = a->frame() > b->frame() ? a : b;
      later = parent_of(later);
    }
  }
  const Evidence lead = first.evidence - second.evidence - head_start;
  // A lone point puts nothing out, and only a track with a tested velocity puts it out.
  const bool open = lead > Evidence(0) ? first.length == 1 || (second.length == 1 && first.length < 3)
                                       : second.length == 1 || (first.length == 1 && second.length < 3);
  if (open) return {lead, beyond_doubt};
  return {lead, run <= margins.size() ? margins[run - 1] : Evidence(0)};
}

}  // namespace dvmt
