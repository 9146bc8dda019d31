#include "distributor/machine/setup.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "distributor/fields.hpp"

namespace dvmt {
namespace codec {

template <>
inline constexpr auto fields_of<UnitLink> = std::tuple(&UnitLink::from, &UnitLink::to, &UnitLink::delay);
template <>
inline constexpr auto fields_of<Graph> =
    std::tuple(&Graph::units, &Graph::links, &Graph::common_delay, &Graph::window);
template <>
inline constexpr auto fields_of<StopRule> = std::tuple(&StopRule::targets, &StopRule::max_time);
template <>
inline constexpr auto fields_of<Job> =
    std::tuple(&Job::graph, &Job::stop, &Job::model, &Job::description, &Job::harvest_interval, &Job::origin);
template <>
inline constexpr auto fields_of<Layout::Process> =
    std::tuple(&Layout::Process::name, &Layout::Process::machine);
template <>
inline constexpr auto fields_of<Layout> =
    std::tuple(&Layout::processes, &Layout::machines, &Layout::owners, &Layout::protocol, &Layout::max_lead,
               &Layout::timeout_seconds);
template <>
inline constexpr auto fields_of<TraceFiles> =
    std::tuple(&TraceFiles::wanted, &TraceFiles::folder, &TraceFiles::compressed);
template <>
inline constexpr auto fields_of<BufferSetup> =
    std::tuple(&BufferSetup::machine, &BufferSetup::layout, &BufferSetup::traces, &BufferSetup::ports,
               &BufferSetup::launcher, &BufferSetup::addresses, &BufferSetup::add_own_address,
               &BufferSetup::log_messages, &BufferSetup::elapsed);
template <>
inline constexpr auto fields_of<Contact> =
    std::tuple(&Contact::key, &Contact::addresses, &Contact::port, &Contact::loopback_only);

}  // namespace codec

std::string whereabouts(const Contact& contact, bool ever_heard) {
  constexpr std::string_view advice =
      "; if it is behind NAT, a tunnel or a firewall, give it `address:` and `ports:` in the distribution "
      "file";
  return fmt::format("({}, port {}{})", fmt::join(contact.addresses, " or "), contact.port,
                     ever_heard ? "" : advice);
}

Bytes encode(const Job& job) {
  return codec::pack(job);
}

Bytes encode(const BufferSetup& setup) {
  return codec::pack(setup);
}

Bytes encode(const ContactList& contacts) {
  return codec::pack(contacts);
}

Job decode_job(std::string_view bytes) {
  return codec::unpack<Job>(bytes);
}

BufferSetup decode_setup(std::string_view bytes) {
  return codec::unpack<BufferSetup>(bytes);
}

ContactList decode_contacts(std::string_view bytes) {
  return codec::unpack<ContactList>(bytes);
}

}  // namespace dvmt
