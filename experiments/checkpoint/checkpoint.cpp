#include "experiments/checkpoint/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/hash.hpp"
#include "distributor/fields.hpp"
#include "distributor/machine/setup.hpp"

namespace dvmt {
namespace codec {

template <>
inline constexpr auto fields_of<Machine> =
    std::tuple(&Machine::name, &Machine::launcher, &Machine::host, &Machine::address, &Machine::command,
               &Machine::options, &Machine::dvmt, &Machine::ports, &Machine::speed);
template <>
inline constexpr auto fields_of<ProcessPlan> =
    std::tuple(&ProcessPlan::name, &ProcessPlan::machine, &ProcessPlan::units);
template <>
inline constexpr auto fields_of<SyncSettings> =
    std::tuple(&SyncSettings::protocol, &SyncSettings::max_lead, &SyncSettings::timeout_seconds);
template <>
inline constexpr auto fields_of<Distribution> =
    std::tuple(&Distribution::machines, &Distribution::processes, &Distribution::sync);
template <>
inline constexpr auto fields_of<CheckpointPlan> =
    std::tuple(&CheckpointPlan::seconds, &CheckpointPlan::rebalance, &CheckpointPlan::on_slurm_hosts);
template <>
inline constexpr auto fields_of<RunChoices> =
    std::tuple(&RunChoices::trace, &RunChoices::compress_traces, &RunChoices::log_messages,
               &RunChoices::database, &RunChoices::plan);
template <>
inline constexpr auto fields_of<CheckedFile::Piece> =
    std::tuple(&CheckedFile::Piece::size, &CheckedFile::Piece::checksum);
template <>
inline constexpr auto fields_of<CheckedFile> =
    std::tuple(&CheckedFile::name, &CheckedFile::size, &CheckedFile::pieces);
template <>
inline constexpr auto fields_of<Checkpoint> = std::tuple(
    &Checkpoint::number, &Checkpoint::fingerprint, &Checkpoint::choices, &Checkpoint::distribution,
    &Checkpoint::cut, &Checkpoint::collector, &Checkpoint::appended_files, &Checkpoint::trace_files,
    &Checkpoint::setup_seconds, &Checkpoint::wall_seconds, &Checkpoint::processes);

}  // namespace codec

namespace {

/// The first line, and the checksum's place, must stay as they are in every release.
constexpr std::string_view checkpoint_opening = "dvmt checkpoint of build ";
constexpr std::size_t checksum_digits = 16;

std::string checksum_text(std::string_view bytes) {
  return fmt::format("{:016x}", hash_bytes(bytes));
}

}  // namespace

Bytes encode(const Checkpoint& checkpoint) {
  ByteWriter out;
  out.append(fmt::format("{}{}\n", checkpoint_opening, build_name()));
  codec::put(out, checkpoint);
  codec::put(out, checkpoint.cut.files);
  out.append(checksum_text(out.view()));
  return out.take();
}

Checkpoint decode_checkpoint(std::string_view bytes) {
  const std::string_view content = bytes.substr(0, bytes.size() - std::min(bytes.size(), checksum_digits));
  const std::size_t line_end = content.find('\n');
  if (!content.starts_with(checkpoint_opening) || line_end == std::string_view::npos)
    throw DecodeError("is damaged: it does not start as a checkpoint does");
  const std::string_view build = content.substr(0, line_end).substr(checkpoint_opening.size());
  const auto in_a_name = [](char letter) { return letter > ' ' && letter <= '~'; };
  if (build != build_name() && std::ranges::all_of(build, in_a_name))
    throw DecodeError(
        fmt::format("is from another build: dvmt {} wrote it, and this is {}", build, build_name()));
  if (bytes.substr(content.size()) != checksum_text(content))
    throw DecodeError("is damaged: it does not match its checksum");

  ByteReader in(content.substr(line_end + 1));
  Checkpoint checkpoint;
  codec::get(in, checkpoint);
  codec::get(in, checkpoint.cut.files);
  return checkpoint;
}

}  // namespace dvmt
