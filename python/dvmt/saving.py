"""Saves a strategy's object for a checkpoint. It is a pickle, but one that takes more, and changes less.

What the plug-in's files define is saved by name, and found again among the modules of the run that restores it. A
lambda or an inner function is saved with its variables. A set keeps its order.
"""
import importlib
import importlib.util
import io
import marshal
import pickle
import sys
from types import CellType, FunctionType, ModuleType
from typing import Any, Iterable, Mapping

from . import host
from .node import Node, Parameters, Queue

# These are saved as they are, even if a plug-in's file has a name for them.
_VALUES = type(None), bool, int, float, complex, str, bytes, tuple, list, dict, set, frozenset


class Saver:
    """For the strategies of one set of modules, whose files must have just been run."""

    def __init__(self, modules: Iterable[ModuleType]) -> None:
        self.named: dict[str, Any] = {}
        self.names: dict[int, str] = {}
        modules = list(modules)
        self._own = {module.__name__ for module in modules}
        for module in modules:
            self.add(module.__name__, module)
            self.add(module.__name__ + ":", vars(module))
            self._add_members(module.__name__, vars(module))

    def add(self, name: str, value: Any) -> None:
        """Every run of the same files has this value under this name, so it need not be saved."""
        self.named[name] = value
        self.names.setdefault(id(value), name)

    def _add_members(self, owner: str, members: Mapping[str, Any]) -> None:
        for name, value in members.items():
            if name.startswith("__") or type(value) in _VALUES or id(value) in self.names:
                continue
            self.add(f"{owner}.{name}", value)
            if isinstance(value, type) and value.__module__ in self._own:
                self._add_members(f"{owner}.{name}", vars(value))

    def save(self, strategy: object, parameters: Parameters) -> bytes:
        try:
            return self._pickled((strategy, parameters))
        except Exception as error:
            cause = str(error)
        attributes = getattr(strategy, "__dict__", {})
        # An attribute that leads back to the strategy is not to blame for the others.
        culprit = next((f"self.{name}" for name, value in attributes.items() if self._fails(value, strategy)), "self")
        raise TypeError(f"{culprit} cannot be saved ({cause}). Keep plain data there, define its class at the top of "
                        "the file, or leave it out in a __getstate__")

    def restore(self, state: bytes) -> Any:
        return _Unpickler(io.BytesIO(state), self.named).load()

    def _pickled(self, value: Any, names: Mapping[int, str] | None = None) -> bytes:
        out = io.BytesIO()
        _Pickler(out, names or self.names).dump(value)
        return out.getvalue()

    def _fails(self, value: Any, strategy: object) -> bool:
        try:
            self._pickled(value, {**self.names, id(strategy): "self"})
        except Exception:
            return True
        return False


class _Pickler(pickle.Pickler):
    def __init__(self, out: io.BytesIO, names: Mapping[int, str]) -> None:
        super().__init__(out, 5)
        self._names = names
        self._sets: dict[int, _SetStandIn] = {}

    def persistent_id(self, value: Any) -> Any:
        # Only here does a pickler let a set be treated in another way.
        if isinstance(value, (set, frozenset)):
            return self._sets.setdefault(id(value), _SetStandIn(value))
        return self._names.get(id(value))

    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if kind is FunctionType and not _can_be_imported(value):
            scope = value.__globals__
            home = scope if id(scope) in self._names else scope["__name__"]
            parts = {name: getattr(value, name) for name in ("__defaults__", "__kwdefaults__", "__dict__", "__name__")}
            code = importlib.util.MAGIC_NUMBER, marshal.dumps(value.__code__)
            return _function, (*code, home, value.__closure__), parts, None, None, _set_attributes
        if kind is CellType:
            try:
                return _cell, (), {"cell_contents": value.cell_contents}, None, None, _set_attributes
            except ValueError:
                return _cell, ()
        if kind is ModuleType:
            return importlib.import_module, (value.__name__,)
        # What was lent to a hook is stale by now, and no lease has the number 0.
        if kind is Node:
            return Node, (0, value._parameters)
        return (Queue, (0,)) if kind is Queue else NotImplemented


class _Unpickler(pickle.Unpickler):
    def __init__(self, state: io.BytesIO, named: Mapping[str, Any]) -> None:
        super().__init__(state)
        self._named = named

    def persistent_load(self, saved: Any) -> Any:
        return self._named[saved] if isinstance(saved, str) else saved


class _SetStandIn:
    """Comes out of a pickle as the set, with the layout of its table (see bridge/set_layout.hpp)."""

    def __init__(self, original: set[Any] | frozenset[Any]) -> None:
        self._original = original

    def __reduce__(self) -> Any:
        state = host.layout_of_set(self._original), getattr(self._original, "__dict__", {})
        return _empty_set, (type(self._original),), state, None, None, _fill_set


def _empty_set(kind: Any) -> Any:
    return set.__new__(kind) if issubclass(kind, set) else frozenset.__new__(kind)


def _fill_set(empty: Any, state: tuple[Any, dict[str, Any]]) -> None:
    layout, attributes = state
    entries = layout[-1]
    # Objects that hash by their address have moved. Their set never had an order to rely on.
    if any(hash(item) != saved for _, saved, item in entries):
        layout = host.layout_of_set({item for _, _, item in entries})
    host.lay_out_set(empty, *layout)
    _set_attributes(empty, attributes)


def _can_be_imported(function: FunctionType) -> bool:
    found: Any = sys.modules.get(function.__module__)
    for name in function.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is function and hasattr(sys.modules[function.__module__], "__file__")


def _function(version: bytes, code: bytes, home: dict[str, Any] | str, cells: Any) -> FunctionType:
    if version != importlib.util.MAGIC_NUMBER:
        raise RuntimeError("the strategy keeps a function, which only the version of Python that saved it can restore")
    scope = vars(importlib.import_module(home)) if isinstance(home, str) else home
    return FunctionType(marshal.loads(code), scope, None, None, cells)


def _cell() -> CellType:
    return CellType()


def _set_attributes(target: Any, attributes: Mapping[str, Any]) -> None:
    for name, value in attributes.items():
        setattr(target, name, value)
