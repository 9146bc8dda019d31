"""The class that a strategy derives from. docs/strategies.md is the reference."""
from typing import Any, ClassVar, Mapping, NamedTuple, Sequence

from . import host
from .node import Node
from .values import Goal, Hypothesis


class Parameter(NamedTuple):
    """In a strategy's `parameters`: a default, and the range of numbers that a file may give."""

    default: Any = None
    range: tuple[float, float] | None = None


class Strategy:
    """Decides what a node tells others, and steers its work. Each node has an object of its own, made without
    arguments. A hook that is not overridden acts as the default strategy does, and so does super()'s."""

    # What environment files call it. In a plug-in, a class without one is only a base for others.
    name: ClassVar[str]
    # The keys that may stand beside `name`: a list, or a dict that gives each a default or a Parameter. If it is
    # None, they are the strings in the class's source.
    parameters: ClassVar[Mapping[str, Any] | Sequence[str] | None] = None
    # If so, an environment without standby sensors is refused.
    needs_standby_sensors: ClassVar[bool] = False

    def on_start(self, node: Node) -> None:
        """At tick 0, or when the node is first up."""

    def on_interests(self, node: Node) -> None:
        """After the start, and after each of the file's `changes`."""
        host.default_on_interests(node._lease)

    def on_frame(self, node: Node, frame: int) -> None:
        """The node's sensors have reported something in this frame, and its signals are on the blackboard."""

    def on_hypothesis(self, node: Node, hypothesis: Hypothesis) -> None:
        """A hypothesis was sensed, made, received, or taken up again after it was dropped."""
        host.default_on_hypothesis(node._lease, hypothesis)

    def on_goal(self, node: Node, goal: Goal) -> None:
        """The planner has raised a goal to extend a confirmed track, or a goal was received."""
        host.default_on_goal(node._lease, goal)

    def on_request(self, node: Node, request: Goal) -> None:
        """A peer asks for the hypotheses that satisfy a goal."""
        host.default_on_request(node._lease, request)

    def on_message(self, node: Node, sender: int, content: Any) -> None:
        """What a peer's strategy sent. From a C++ strategy that does not send JSON, it is bytes."""

    def on_timer(self, node: Node, timer: int) -> None:
        """A timer of `at` or `every` has fallen due."""

    def on_idle(self, node: Node) -> None:
        """The local processor has run out of work, or `when_idle` has fallen due."""
        host.default_on_idle(node._lease)

    def on_horizon(self, node: Node, first_frame: int) -> None:
        """The horizon has moved on, and the frames before this one are final. It is the time to forget them."""
