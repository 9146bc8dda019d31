#include "scenario/scene.hpp"

#include <set>

namespace dvmt {

MoverTable tabulated(const Movers& movers) {
  MoverTable table;
  std::vector<MoverRow> rows;
  for (const auto& [name, vehicle_class, path, strengths, where] : movers) {
    const auto index = static_cast<std::uint32_t>(table.movers.size());
    const FrameSpan frames = path.empty() ? FrameSpan{} : FrameSpan{path.front().frame, path.back().frame};
    table.movers.push_back({name, vehicle_class, frames, where});
    for (std::size_t i = 0; i < path.size(); ++i) rows.push_back({path[i], index, strengths[i]});
  }
  std::ranges::sort(rows, {}, [](const MoverRow& row) { return std::pair(row.point.frame, row.mover); });
  Spool spool;
  append_rows<MoverRow>(spool, rows);
  table.rows = FrameRows<MoverRow>(spool.finish());
  return table;
}

std::vector<ClassId> signals_of(const Grammar& grammar, ClassId vehicle_class) {
  std::set<ClassId> signals;
  for (const ClassId group : grammar.vehicles.at(vehicle_class)) {
    signals.insert(grammar.groups.at(group).begin(), grammar.groups.at(group).end());
  }
  return {signals.begin(), signals.end()};
}

std::vector<ClassId> signals_of(const Grammar& grammar) {
  std::set<ClassId> signals;
  for (const auto& [group, parts] : grammar.groups) signals.insert(parts.begin(), parts.end());
  return {signals.begin(), signals.end()};
}

std::string traffic_name(std::int64_t number) {
  return "traffic-" + std::to_string(number);
}

}  // namespace dvmt
