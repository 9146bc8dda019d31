// The values of the public headers as Python's, and back. Structs are the named tuples of the package, and
// enumerations are strings. All of this needs the GIL.
#pragma once

#include <pybind11/pybind11.h>

#include <array>
#include <cmath>
#include <dvmt/strategy.hpp>
#include <tuple>
#include <utility>

namespace dvmt::python {

namespace py = pybind11;

/// A named tuple, and the members that its fields stand for, in its order.
template <class... Members>
struct Layout {
  constexpr Layout(const char* module_name, const char* class_name, Members... all)
      : module(module_name), name(class_name), members(all...) {}

  const char* module;
  const char* name;
  std::tuple<Members...> members;
};

// layout_of and words_of are chosen by the type of a null pointer.

constexpr auto layout_of(plugin::Point*) {
  using T = plugin::Point;
  return Layout("dvmt.values", "Point", &T::frame, &T::x, &T::y);
}
constexpr auto layout_of(strategy::Area*) {
  using T = strategy::Area;
  return Layout("dvmt.values", "Area", &T::x0, &T::y0, &T::x1, &T::y1);
}
constexpr auto layout_of(strategy::Frames*) {
  using T = strategy::Frames;
  return Layout("dvmt.values", "Frames", &T::first, &T::last);
}
constexpr auto layout_of(strategy::Region*) {
  using T = strategy::Region;
  return Layout("dvmt.values", "Region", &T::area, &T::frames);
}
constexpr auto layout_of(strategy::World*) {
  using T = strategy::World;
  return Layout("dvmt.values", "World", &T::area, &T::frames, &T::frame_interval, &T::deadline, &T::max_speed,
                &T::max_acceleration, &T::gate, &T::longest_gap, &T::horizon);
}
constexpr auto layout_of(strategy::Sensor*) {
  using T = strategy::Sensor;
  return Layout("dvmt.values", "Sensor", &T::id, &T::area);
}
constexpr auto layout_of(strategy::Profile*) {
  using T = strategy::Profile;
  return Layout("dvmt.values", "Profile", &T::id, &T::speed, &T::strategy, &T::sensors, &T::standby_sensors,
                &T::peers);
}
constexpr auto layout_of(strategy::Link*) {
  using T = strategy::Link;
  return Layout("dvmt.values", "Link", &T::delay, &T::loss, &T::capacity);
}
constexpr auto layout_of(strategy::Hypothesis*) {
  using T = strategy::Hypothesis;
  return Layout("dvmt.values", "Hypothesis", &T::id, &T::node, &T::level, &T::class_id, &T::belief,
                &T::first_frame, &T::length, &T::last, &T::track, &T::confirmed, &T::received, &T::stands,
                &T::retired, &T::sender, &T::news, &T::extends);
}
constexpr auto layout_of(strategy::Estimate*) {
  using T = strategy::Estimate;
  return Layout("dvmt.values", "Estimate", &T::x, &T::y, &T::vx, &T::vy, &T::variance);
}
constexpr auto layout_of(strategy::Goal*) {
  using T = strategy::Goal;
  return Layout("dvmt.values", "Goal", &T::region, &T::level, &T::class_id, &T::rating, &T::directs, &T::id,
                &T::node, &T::stimulus, &T::direction, &T::sender, &T::state, &T::parent);
}
constexpr auto layout_of(strategy::Ksi*) {
  using T = strategy::Ksi;
  return Layout("dvmt.values", "Ksi", &T::id, &T::node, &T::slot, &T::source, &T::output, &T::point,
                &T::rating);
}
constexpr auto layout_of(strategy::InterestArea*) {
  using T = strategy::InterestArea;
  return Layout("dvmt.values", "InterestArea", &T::levels, &T::classes, &T::area, &T::reach, &T::frames,
                &T::weight, &T::threshold, &T::peers, &T::policy, &T::relay);
}
constexpr auto layout_of(strategy::Addressee*) {
  using T = strategy::Addressee;
  return Layout("dvmt.values", "Addressee", &T::peer, &T::rating, &T::policy);
}
constexpr auto layout_of(plugin::Hypothesis*) {
  using T = plugin::Hypothesis;
  return Layout("dvmt.sources", "Hypothesis", &T::id, &T::level, &T::class_id, &T::belief, &T::first_frame,
                &T::length, &T::last);
}
constexpr auto layout_of(plugin::Result*) {
  using T = plugin::Result;
  return Layout("dvmt.sources", "Result", &T::class_id, &T::belief, &T::points, &T::supports);
}
constexpr auto layout_of(plugin::Ksi*) {
  using T = plugin::Ksi;
  return Layout("dvmt.sources", "Ksi", &T::source, &T::output, &T::point, &T::goal_rating, &T::estimate,
                &T::usual_rating);
}

constexpr auto words_of(plugin::Level*) {
  return std::array{"sl", "st", "gl", "gt", "vl", "vt", "pl", "pt"};
}
constexpr auto words_of(strategy::Direction*) {
  return std::array{"forward", "backward"};
}
constexpr auto words_of(strategy::GoalState*) {
  return std::array{"open", "satisfied", "obsolete"};
}
constexpr auto words_of(strategy::Activity*) {
  return std::array{"local",      "send_hypotheses", "receive_hypotheses",
                    "send_goals", "receive_goals",   "request"};
}
constexpr auto words_of(strategy::SendPolicy*) {
  return std::array{"all", "complete", "first_and_last"};
}

template <class T>
constexpr auto layout = layout_of(static_cast<T*>(nullptr));
template <class T>
constexpr std::size_t field_count = std::tuple_size_v<decltype(layout<T>.members)>;

template <class T, template <class...> class Template>
constexpr bool is_a = false;
template <template <class...> class Template, class... Arguments>
constexpr bool is_a<Template<Arguments...>, Template> = true;

/// Takes over a new reference from Python's C interface, which is null after an error.
inline py::object owned(PyObject* made) {
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(made);
}

/// Python is never shut down, so this is kept for good.
inline py::handle lasting(const char* module, const char* name) {
  return py::object(py::module_::import(module).attr(name)).release();
}

template <class T>
PyTypeObject* tuple_class() {
  // A static's own lock could deadlock with the GIL, which guards this one.
  static PyObject* found = nullptr;
  if (found == nullptr) {
    const py::handle type = lasting(layout<T>.module, layout<T>.name);
    if (py::len(type.attr("_fields")) != field_count<T>)
      throw py::type_error(std::string("the package and its bridge disagree on ") + layout<T>.name);
    found = type.ptr();
  }
  return reinterpret_cast<PyTypeObject*>(found);
}

template <class Enum>
const auto& interned_words() {
  static const auto interned = [] {
    constexpr auto words = words_of(static_cast<Enum*>(nullptr));
    std::array<py::handle, words.size()> made;
    for (std::size_t i = 0; i < words.size(); ++i)
      made[i] = owned(PyUnicode_InternFromString(words[i])).release();
    return made;
  }();
  return interned;
}

template <class T>
py::object to_python(const T& value) {
  if constexpr (std::is_same_v<T, py::object>) {
    return value;
  } else if constexpr (std::is_same_v<T, bool>) {
    return py::bool_(value);
  } else if constexpr (std::is_integral_v<T>) {
    return py::int_(value);
  } else if constexpr (std::is_floating_point_v<T>) {
    return py::float_(value);
  } else if constexpr (std::is_enum_v<T>) {
    return py::reinterpret_borrow<py::object>(interned_words<T>().at(static_cast<std::size_t>(value)));
  } else if constexpr (std::is_convertible_v<T, std::string_view>) {
    return py::str(value.data(), value.size());
  } else if constexpr (is_a<T, std::optional>) {
    return value ? to_python(*value) : py::none();
  } else if constexpr (is_a<T, std::vector>) {
    py::list list;
    for (const auto& item : value) list.append(to_python(item));
    return list;
  } else {
    // This is what tuple.__new__ does, without the call of a Python function.
    PyTypeObject* const type = tuple_class<T>();
    py::object tuple = owned(type->tp_alloc(type, field_count<T>));
    Py_ssize_t next = 0;
    const auto put = [&](py::object field) { PyTuple_SetItem(tuple.ptr(), next++, field.release().ptr()); };
    std::apply([&](auto... member) { (put(to_python(value.*member)), ...); }, layout<T>.members);
    return tuple;
  }
}

[[noreturn]] inline void refuse(const std::string& expected, py::handle value) {
  throw py::type_error(py::str("expected {}, not {!r:.200}").format(expected, value));
}

/// 5.0 counts, since division gives such numbers.
inline long long whole_number(py::handle value, long long least, long long most) {
  const bool whole_float =
      PyFloat_Check(value.ptr()) != 0 && std::fmod(PyFloat_AsDouble(value.ptr()), 1.0) == 0;
  if (!whole_float && PyIndex_Check(value.ptr()) == 0) refuse("a whole number", value);
  int overflow = 0;
  const long long number = PyLong_AsLongLongAndOverflow(owned(PyNumber_Long(value.ptr())).ptr(), &overflow);
  if (overflow != 0 || number < least || number > most)
    refuse("a number from " + std::to_string(least) + " to " + std::to_string(most), value);
  return number;
}

/// A string_view is good for as long as `value` is.
template <class T>
T from_python(py::handle value) {
  if constexpr (std::is_same_v<T, bool>) {
    return py::bool_(py::reinterpret_borrow<py::object>(value));
  } else if constexpr (std::is_integral_v<T>) {
    return static_cast<T>(whole_number(value, std::numeric_limits<T>::min(), std::numeric_limits<T>::max()));
  } else if constexpr (std::is_floating_point_v<T>) {
    if (PyNumber_Check(value.ptr()) == 0) refuse("a number", value);
    return PyFloat_AsDouble(owned(PyNumber_Float(value.ptr())).ptr());
  } else if constexpr (std::is_enum_v<T>) {
    const auto& words = interned_words<T>();
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (words[i].equal(value)) return static_cast<T>(i);
    }
    std::string choices = "one of";
    for (const char* word : words_of(static_cast<T*>(nullptr))) choices.append(" ").append(word);
    refuse(choices, value);
  } else if constexpr (std::is_convertible_v<T, std::string_view>) {
    if (!py::isinstance<py::str>(value)) refuse("a string", value);
    Py_ssize_t size = 0;
    const char* const text = PyUnicode_AsUTF8AndSize(value.ptr(), &size);
    if (text == nullptr) throw py::error_already_set();
    return T(text, size);
  } else if constexpr (is_a<T, std::optional>) {
    return value.is_none() ? T() : T(from_python<typename T::value_type>(value));
  } else if constexpr (is_a<T, std::pair>) {
    const auto both = from_python<std::vector<typename T::first_type>>(value);
    if (both.size() != 2) refuse("two numbers", value);
    return {both[0], both[1]};
  } else if constexpr (is_a<T, std::vector>) {
    if (py::isinstance<py::str>(value) || !py::isinstance<py::iterable>(value)) refuse("a list", value);
    T items;
    for (const py::handle item : value) items.push_back(from_python<typename T::value_type>(item));
    return items;
  } else {
    // A plain list counts too, since that is how a tuple comes out of a message.
    PyObject* const given = value.ptr();
    const bool fits = PyObject_TypeCheck(given, tuple_class<T>()) != 0 || PyTuple_CheckExact(given) != 0 ||
                      PyList_CheckExact(given) != 0;
    if (!fits || py::len(value) != field_count<T>) refuse(std::string("a dvmt.") + layout<T>.name, value);
    T record{};
    Py_ssize_t next = 0;
    const auto take = [&]<class Field>(Field& field) {
      field = from_python<Field>(owned(PySequence_GetItem(given, next++)));
    };
    std::apply([&](auto... member) { (take(record.*member), ...); }, layout<T>.members);
    return record;
  }
}

}  // namespace dvmt::python
