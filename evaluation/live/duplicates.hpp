// Which of the nodes' views of one frame show the same vehicle. The truth is not consulted.
#pragma once

#include <span>
#include <vector>

#include "blackboard/domain.hpp"
#include "evaluation/live/identities.hpp"
#include "evaluation/place_table.hpp"

namespace dvmt {

/// Gives each view the index of the best view of the same vehicle. They must be sorted, the best first, and
/// `table` must have their indexes.
std::vector<std::uint32_t> group_duplicates(const Domain& domain, std::span<const NamedView> views,
                                            const PlaceTable<std::uint32_t>& table);

}  // namespace dvmt
