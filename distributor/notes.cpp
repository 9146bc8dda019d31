#include "distributor/notes.hpp"

#include <fmt/format.h>

#include "distributor/fields.hpp"

namespace dvmt {
namespace codec {

template <>
inline constexpr auto fields_of<Ending> = std::tuple(&Ending::cause, &Ending::committed_before);
template <>
inline constexpr auto fields_of<note::Advance> = std::tuple(&note::Advance::limit);
template <>
inline constexpr auto fields_of<note::Paused> =
    std::tuple(&note::Paused::next, &note::Paused::found, &note::Paused::withheld);
template <>
inline constexpr auto fields_of<note::Halt> = std::tuple(&note::Halt::for_a_cut);
template <>
inline constexpr auto fields_of<note::Halted> =
    std::tuple(&note::Halted::global_time, &note::Halted::executed_before);
template <>
inline constexpr auto fields_of<note::Inspect> = std::tuple(&note::Inspect::unit, &note::Inspect::question);
template <>
inline constexpr auto fields_of<note::Answer> = std::tuple(&note::Answer::text, &note::Answer::refused);
template <>
inline constexpr auto fields_of<note::Harvest> =
    std::tuple(&note::Harvest::committed_before, &note::Harvest::bytes);
template <>
inline constexpr auto fields_of<note::Save> = std::tuple(&note::Save::file);
template <>
inline constexpr auto fields_of<note::States> = std::tuple(&note::States::bytes);
template <>
inline constexpr auto fields_of<note::Saved> =
    std::tuple(&note::Saved::entries, &note::Saved::finds, &note::Saved::trace_mark, &note::Saved::stats);
template <>
inline constexpr auto fields_of<note::WantStates> = std::tuple(&note::WantStates::first);
template <>
inline constexpr auto fields_of<note::Loads> = std::tuple(&note::Loads::executions);
template <>
inline constexpr auto fields_of<note::Finish> = std::tuple(&note::Finish::ending, &note::Finish::leave);
template <>
inline constexpr auto fields_of<note::Result> = std::tuple(&note::Result::bytes, &note::Result::stats);
template <>
inline constexpr auto fields_of<note::LogText> = std::tuple(&note::LogText::text);
template <>
inline constexpr auto fields_of<note::TraceText> = std::tuple(&note::TraceText::text);
template <>
inline constexpr auto fields_of<note::Status> =
    std::tuple(&note::Status::state, &note::Status::global_time, &note::Status::next, &note::Status::awaited,
               &note::Status::executions);
template <>
inline constexpr auto fields_of<note::Failure> =
    std::tuple(&note::Failure::kind, &note::Failure::text, &note::Failure::party);
template <>
inline constexpr auto fields_of<Note> = std::tuple(&Note::member, &Note::body);

}  // namespace codec

Bytes encode(const Note& note) {
  return codec::pack(note);
}

Note decode_note(std::string_view bytes) {
  return codec::unpack<Note>(bytes);
}

note::LogText log_line(double seconds, std::string_view text) {
  return {fmt::format("{:10.6f} {}\n", seconds, text)};
}

}  // namespace dvmt
