// The encoding (codec.hpp) of the values that both pass between processes and are kept in checkpoints.
#pragma once

#include "distributor/codec.hpp"
#include "distributor/cut.hpp"
#include "distributor/distribution.hpp"
#include "distributor/stats.hpp"

namespace dvmt::codec {

template <>
inline constexpr auto fields_of<BusySpan> = std::tuple(&BusySpan::start, &BusySpan::end, &BusySpan::busy);
template <>
inline constexpr auto fields_of<Crossings> =
    std::tuple(&Crossings::messages, &Crossings::bundles, &Crossings::updates, &Crossings::bytes);
template <>
inline constexpr auto fields_of<ProcessStats> = std::tuple(
    &ProcessStats::process, &ProcessStats::machine, &ProcessStats::cpu_seconds, &ProcessStats::busy_seconds,
    &ProcessStats::blocked_seconds, &ProcessStats::peak_memory_kb, &ProcessStats::executions,
    &ProcessStats::trimmed, &ProcessStats::to_processes, &ProcessStats::to_machines, &ProcessStats::spans);
template <>
inline constexpr auto fields_of<PortRange> = std::tuple(&PortRange::first, &PortRange::last);
template <>
inline constexpr auto fields_of<Find> = std::tuple(&Find::target, &Find::unit, &Find::at);
template <>
inline constexpr auto fields_of<StateFile::Entry> =
    std::tuple(&StateFile::Entry::unit, &StateFile::Entry::size, &StateFile::Entry::checksum);
template <>
inline constexpr auto fields_of<StateFile> = std::tuple(&StateFile::name, &StateFile::entries);
/// Without its files.
template <>
inline constexpr auto fields_of<Cut> = std::tuple(&Cut::tick, &Cut::finds, &Cut::trace_marks);

}  // namespace dvmt::codec
