// The order in which Python goes through a set depends on the set's past: on how large it has been, and on
// what was put in and taken out. A set that is filled anew from a checkpoint would have another order, and
// the run another trace. So a checkpoint keeps the layout of the set's hash table, which Python's headers
// describe.
#pragma once

#include <algorithm>
#include <stdexcept>

#include "python/bridge/values.hpp"

namespace dvmt::python {

inline PySetObject& table_of(py::handle set) {
  if (!PyAnySet_Check(set.ptr())) throw std::invalid_argument("a set is needed");
  return *reinterpret_cast<PySetObject*>(set.ptr());
}

/// The table's size, where `pop` looks next, the slots whose items were removed, and a tuple (slot, hash,
/// item) for each item.
inline py::tuple layout_of_set(py::handle set) {
  const PySetObject& table = table_of(set);
  py::list vacated;
  py::list entries;
  for (Py_ssize_t slot = 0; slot <= table.mask; ++slot) {
    const setentry entry = table.table[slot];
    if (entry.key == nullptr) continue;
    if (entry.hash == -1) {
      vacated.append(slot);
    } else {
      entries.append(py::make_tuple(slot, entry.hash, py::handle(entry.key)));
    }
  }
  return py::make_tuple(table.mask + 1, table.finger, vacated, entries);
}

/// What Python leaves in the slot of an item that it removes.
inline setentry vacated_entry() {
  const py::set set;
  const py::int_ zero(0);
  PySet_Add(set.ptr(), zero.ptr());
  PySet_Discard(set.ptr(), zero.ptr());
  return table_of(set).table[0];
}

/// Gives a new, empty set the parts of such a layout. The items must still have those hashes.
inline void lay_out_set(py::handle set, Py_ssize_t size, Py_ssize_t finger, const py::list& vacated,
                        const py::list& entries) {
  PySetObject& table = table_of(set);
  if (table.fill != 0 || table.table != table.smalltable || size < PySet_MINSIZE ||
      (size & (size - 1)) != 0 || static_cast<Py_ssize_t>(vacated.size() + entries.size()) >= size)
    throw std::invalid_argument("the layout does not fit the set");
  if (size > PySet_MINSIZE) {
    void* const room = PyMem_Calloc(static_cast<std::size_t>(size), sizeof(setentry));
    if (room == nullptr) throw std::bad_alloc();
    table.table = static_cast<setentry*>(room);
    table.mask = size - 1;
  }
  table.finger = finger;
  const auto fill = [&](py::handle slot, setentry entry) {
    table.table[slot.cast<Py_ssize_t>() & table.mask] = entry;
    ++table.fill;
  };
  for (const py::handle slot : vacated) fill(slot, vacated_entry());
  for (const py::handle entry : entries) {
    const auto parts = entry.cast<py::tuple>();
    fill(parts[0], {py::object(parts[2]).release().ptr(), parts[1].cast<Py_hash_t>()});
    ++table.used;
  }
}

inline void define_set_layout() {
  py::module_ host = py::module_::import("dvmt.host");
  host.def("layout_of_set", layout_of_set);
  host.def("lay_out_set", lay_out_set);
}

}  // namespace dvmt::python
