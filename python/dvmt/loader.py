"""The bridge's Python half: runs an environment's .py files, and finds the classes in them."""
import ast
import builtins
import copy
import difflib
import functools
import importlib.util
import io
import json
import linecache
import os
import site
import sys
import traceback
from types import ModuleType
from typing import Any, Iterator, Mapping, NamedTuple, Sequence

from . import host
from .node import Parameters
from .saving import Saver
from .sources import KnowledgeSource, RatingPolicy
from .strategy import Parameter, Strategy

HOOKS = [name for name in vars(Strategy) if name.startswith("on_")]
KINDS = Strategy, KnowledgeSource, RatingPolicy
# Keeps a plug-in called queue.py apart from Python's module of that name.
MODULE_PREFIX = "dvmt_plugin_"


def prepare() -> None:
    host.inside_a_run = True
    # The program's standard output is for its results.
    sys.stdout = sys.stderr
    # The caller's packages come after the standard library, and before this Python's own.
    own = [folder for folder in sys.path if folder in (*site.getsitepackages(), site.getusersitepackages())]
    sys.path[:] = [folder for folder in sys.path if folder not in own]
    for folder in filter(None, os.environ.get(host.PACKAGES_VARIABLE, "").split(os.pathsep)):
        site.addsitedir(folder)
    sys.path += [folder for folder in own if folder not in sys.path]


def describe(error: BaseException, parameters: Parameters | None = None) -> str:
    """The exception, and then its traceback without this package's frames."""
    report = traceback.TracebackException.from_exception(error)
    own = (os.path.dirname(__file__) + os.sep, "<frozen ")
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(own)]
    summary = "".join(report.format_exception_only())
    whole = "".join(report.format())
    text = whole if isinstance(error, SyntaxError) else summary + whole.removesuffix(summary)
    if parameters is not None and parameters.missed:
        text += f"These parameters have no value, and were read as None: {', '.join(parameters.missed)}"
    if isinstance(error, ModuleNotFoundError):
        text += "A plug-in can import the other files under `plugins`, and installed packages."
    return text.strip("\n").encode(errors="backslashreplace").decode()


def content_of(message: bytes) -> Any:
    try:
        return json.loads(message.decode())
    except ValueError:
        return message


class StrategyType:
    """What the bridge registers for one class."""

    def __init__(self, cls: type[Strategy], strings: Iterator[str], saver: Saver) -> None:
        for name in dir(cls):
            meant = name.startswith("on_") and name not in HOOKS and difflib.get_close_matches(name, HOOKS, 1, 0.85)
            if meant:
                raise TypeError(f"{cls.__name__}.{name} is no hook; did you mean {meant[0]}?")
        declared = sorted(set(strings)) if cls.parameters is None else cls.parameters
        if isinstance(declared, str):
            raise TypeError(f"{cls.__name__}.parameters must be a list of names, or a dict of names and defaults")
        given = declared if isinstance(declared, Mapping) else dict.fromkeys(declared)
        self._parameters = {key: one if isinstance(one, Parameter) else Parameter(one) for key, one in given.items()}
        self._class = cls
        self._saver = saver
        saver.add(f"parameters of {cls.name}", self._parameters)
        self.name = cls.name
        self.parameters = [(key, one.range) for key, one in self._parameters.items()]
        self.needs_standby_sensors = cls.needs_standby_sensors

    def make(self) -> tuple[Strategy, Parameters, list[str], Saver]:
        """One node's object, its parameters, the hooks that it overrides, and what saves the first two."""
        made = self._class()
        defaults = {key: one.default for key, one in self._parameters.items() if one.default is not None}
        hooks = [hook for hook in HOOKS if getattr(getattr(made, hook), "__func__", None) is not vars(Strategy)[hook]]
        return made, Parameters(self._parameters, copy.deepcopy(defaults)), hooks, self._saver


class Contents(NamedTuple):
    strategies: list[StrategyType]
    sources: list[KnowledgeSource]
    policies: list[RatingPolicy]


class Plugins:
    """An environment's Python files. Each run gets new modules, so that it cannot see what an earlier one left."""

    def __init__(self, files: Sequence[tuple[str, bytes]]) -> None:
        self._code = {name.removesuffix(".py"): code for name, code in files}
        self._modules: dict[str, ModuleType] = {}
        self._trees: dict[str, ast.Module] = {}

    def execute(self, file: str) -> ModuleType:
        stem = file.removesuffix(".py")
        if stem in self._modules:
            return self._modules[stem]

        def import_(name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0) -> Any:
            if level == 0 and name != stem and name in self._code:
                return self.execute(name + ".py")
            return builtins.__import__(name, globals, locals, fromlist, level)

        module = self._modules[stem] = sys.modules[MODULE_PREFIX + stem] = ModuleType(MODULE_PREFIX + stem)
        vars(module)["__builtins__"] = {**vars(builtins), "__import__": import_}
        source = importlib.util.decode_source(self._code[stem])
        # Without a time, the entry is never checked against some file of that name in the working folder.
        linecache.cache[file] = (len(source), None, io.StringIO(source).readlines(), file)
        tree = self._trees[module.__name__] = compile(source, file, "exec", ast.PyCF_ONLY_AST)
        exec(compile(tree, file, "exec"), vars(module))
        return module

    def contents(self, file: str) -> Contents:
        """All the files must have been executed."""
        module = self.execute(file)
        classes = vars(module).get("__provides__")
        if classes is None:
            # What dvmt.run was handed takes the place of a namesake in the environment's own files.
            replaced = {cls.name for other in self._modules.values() for cls in vars(other).get("__provides__", ())}
            classes = [cls for cls in self._named_classes(module) if cls.name not in replaced]
        strategies = [cls for cls in classes if issubclass(cls, Strategy)]
        return Contents([StrategyType(cls, self._strings_of(cls), self._saver) for cls in strategies],
                        [cls() for cls in classes if issubclass(cls, KnowledgeSource)],
                        [cls() for cls in classes if issubclass(cls, RatingPolicy)])

    @functools.cached_property
    def _saver(self) -> Saver:
        return Saver(self._modules.values())

    @staticmethod
    def _named_classes(module: ModuleType) -> list[Any]:
        classes = dict.fromkeys(value for value in vars(module).values() if isinstance(value, type))
        return [cls for cls in classes
                if issubclass(cls, KINDS) and cls.__module__ == module.__name__ and "name" in vars(cls)]

    def _strings_of(self, cls: type) -> Iterator[str]:
        """The string constants in the files of the class and its bases, but for those in other strategies."""
        for module in dict.fromkeys(base.__module__ for base in cls.__mro__ if base.__module__ in self._trees):
            others = {name for name, other in vars(sys.modules[module]).items()
                      if isinstance(other, type) and issubclass(other, KINDS) and other not in cls.__mro__}
            for statement in self._trees[module].body:
                if isinstance(statement, ast.ClassDef) and statement.name in others:
                    continue
                for part in ast.walk(statement):
                    if isinstance(part, ast.Constant) and isinstance(part.value, str):
                        if part.value.replace("-", "_").isidentifier():
                            yield part.value
