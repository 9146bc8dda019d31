"""A strategy's view of its node. docs/strategies.md is the reference."""
# The bridge makes the functions of `host`, so only the signatures here say what they return.
# mypy: warn-return-any=False
import json
from typing import Any, Collection, Iterable, Iterator, Mapping, Sequence, overload

from . import host
from .values import (CERTAIN, Activity, Addressee, Direction, Estimate, Frames, Goal, Hypothesis, InterestArea, Ksi,
                     Level, Link, Point, Profile, Region, Sensor, World)

Peers = int | Iterable[int]


def _as_json(value: Any) -> Any:
    # NumPy's numbers and arrays.
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a message holds None, booleans, numbers, strings, lists and dicts, but no {type(value).__name__}")


_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=_as_json).encode


def _each(peers: Peers | None) -> Iterable[int]:
    if peers is None:
        raise TypeError("`to` must be a peer's id or a collection of them, not None")
    return peers if hasattr(peers, "__iter__") else (peers,)  # type: ignore[return-value]


class Parameters(dict[str, Any]):
    """One node's parameters. One that the strategy takes, but that has no value, reads as None."""

    def __init__(self, known: Collection[str], defaults: Mapping[str, Any]) -> None:
        super().__init__(defaults)
        self.known = known
        self.complete = False
        self.missed: list[str] = []

    def __missing__(self, name: str) -> None:
        if name not in self.known:
            raise KeyError(f"{name} is no parameter of this strategy, which has: {', '.join(sorted(self.known))}")
        if name not in self.missed:
            self.missed.append(name)


class Queue(Sequence[Ksi]):
    """The local KSIs that wait now, the best rated first. Its length costs nothing, and a loop goes over a copy."""

    def __init__(self, lease: int) -> None:
        self._lease = lease

    def __len__(self) -> int:
        return host.queue_length(self._lease)

    def __iter__(self) -> Iterator[Ksi]:
        return iter(host.queue(self._lease))

    def __reversed__(self) -> Iterator[Ksi]:
        return reversed(host.queue(self._lease))

    @overload
    def __getitem__(self, index: int) -> Ksi: ...

    @overload
    def __getitem__(self, index: slice) -> list[Ksi]: ...

    def __getitem__(self, index: int | slice) -> Ksi | list[Ksi]:
        return host.queue(self._lease)[index]

    def __repr__(self) -> str:
        return repr(list(self))


class Node:
    """A strategy's own node. It is good until the hook that got it returns. Misuse raises an exception."""

    __slots__ = "_lease", "_parameters"

    def __init__(self, lease: int, parameters: Parameters) -> None:
        self._lease = lease
        self._parameters = parameters

    # What the node knows of itself and the network.

    @property
    def id(self) -> int:
        return host.id(self._lease)

    @property
    def now(self) -> int:
        return host.now(self._lease)

    @property
    def world(self) -> World:
        return host.world(self._lease)

    @property
    def parameters(self) -> Mapping[str, Any]:
        """What the file gives beside `name`, over the class's defaults. One that has neither reads as None."""
        host.id(self._lease)  # fails if the node is stale
        if not self._parameters.complete:
            self._parameters.update(json.loads(host.parameters(self._lease)))
            self._parameters.complete = True
        return self._parameters

    @property
    def peers(self) -> list[int]:
        """The nodes that it has a link to, in rising order."""
        return host.peers(self._lease)

    @property
    def sensors(self) -> list[Sensor]:
        """Those that it reads now."""
        return host.sensors(self._lease)

    @property
    def busy_time(self) -> int:
        """The ticks that the local processor has worked so far."""
        return host.busy_time(self._lease)

    @property
    def shed(self) -> int:
        """How many KSIs, messages and signals the horizon has passed before the node got to them."""
        return host.shed(self._lease)

    def link(self, peer: int) -> Link:
        return host.link(self._lease, peer)

    def profile(self, node: int) -> Profile:
        """How the file sets up any node, this one too."""
        return host.profile(self._lease, node)

    def random(self) -> float:
        """Uniform in [0, 1), from the run's seed."""
        return host.random(self._lease)

    # The data blackboard.

    def hypothesis(self, id: int) -> Hypothesis:
        """As it stands now. If it is `retired`, the horizon has passed it and nothing more is known."""
        return host.hypothesis(self._lease, id)

    def hypotheses(self, level: Level, region: Region | None = None) -> list[Hypothesis]:
        """The standing locations in the region, or tracks through it, by id. By default it is the whole world."""
        if region is None:
            world = self.world
            region = Region(world.area, Frames(1, world.frames))
        return host.hypotheses(self._lease, level, region)

    def points(self, hypothesis: Hypothesis) -> list[Point]:
        """Those within the horizon, in rising frames."""
        return host.points(self._lease, hypothesis)

    def predict(self, track: Hypothesis, frame: int) -> Estimate:
        """A track's estimate in its last frame, or its prediction for a later one."""
        return host.predict(self._lease, track, frame)

    def successor(self, track: Hypothesis) -> Hypothesis | None:
        """The hypothesis that took a track further, if one has."""
        return host.successor(self._lease, track)

    def beyond(self, track: Hypothesis, direction: Direction = "forward", frames: int = 1) -> Region | None:
        """Where a track may go on in so many frames. None if they are outside the run or beyond the horizon."""
        return host.beyond(self._lease, track, direction, frames)

    # Goals and the queue.

    @property
    def goals(self) -> list[Goal]:
        """Those that are open, by id."""
        return host.goals(self._lease)

    @property
    def queue(self) -> Queue:
        return Queue(self._lease)

    def goal(self, id: int) -> Goal:
        """Any goal, open or not, as it stands now."""
        return host.goal(self._lease, id)

    def raise_goal(self, goal: Goal) -> Goal:
        """Adds a goal, which raises the ratings of work in its region. Returns it with its id."""
        return host.raise_goal(self._lease, goal)

    def requests_for(self, hypothesis: Hypothesis) -> list[Goal]:
        """The received requests that a hypothesis's news satisfy."""
        return host.requests_for(self._lease, hypothesis)

    def rate(self, ksi: Ksi, rating: int) -> None:
        host.rate(self._lease, ksi, rating)

    def cancel(self, ksi: Ksi) -> None:
        host.cancel(self._lease, ksi)

    # Interests and sensors.

    def interests(self, activity: Activity) -> list[InterestArea]:
        return host.interests(self._lease, activity)

    def set_interests(self, activity: Activity, areas: Iterable[InterestArea]) -> None:
        host.set_interests(self._lease, activity, areas)

    def audience(self, hypothesis: Hypothesis) -> list[Addressee]:
        """Whom the `send_hypotheses` areas would send it to."""
        return host.audience(self._lease, hypothesis)

    def goal_audience(self, goal: Goal, activity: Activity = "send_goals") -> list[Addressee]:
        """Whom the `send_goals` or the `request` areas would send it to."""
        return host.goal_audience(self._lease, goal, activity)

    def take_up(self, sensor: int) -> None:
        """Reads one of the node's own or standby sensors, from the next frame on."""
        host.take_up(self._lease, sensor)

    def drop(self, sensor: int) -> None:
        host.drop(self._lease, sensor)

    # Sending. `to` is one peer or several.

    def send(self, content: Any, to: Peers, size: int = 1, rating: int = CERTAIN) -> None:
        """Sends any JSON value, which counts as `size` points. Tuples arrive as lists, and keys as strings."""
        host.send(self._lease, _encode(content), _each(to), size, rating)

    def send_hypothesis(self, hypothesis: Hypothesis, to: Peers, rating: int | None = None) -> None:
        host.send_hypothesis(self._lease, hypothesis, _each(to), rating)

    def reply(self, hypothesis: Hypothesis, requests: Iterable[Goal]) -> None:
        """Sends it to those who made these requests."""
        host.reply(self._lease, hypothesis, requests)

    def send_goal(self, goal: Goal, to: Peers, rating: int | None = None) -> None:
        host.send_goal(self._lease, goal, _each(to), rating)

    def request(self, goal: Goal, to: Peers, rating: int | None = None) -> None:
        """Asks for the hypotheses that satisfy the goal, now and later."""
        host.request(self._lease, goal, _each(to), rating)

    def shared_with(self, hypothesis: Hypothesis, peer: int) -> bool:
        """Whether this very hypothesis came from the peer or has been queued for it."""
        return host.shared_with(self._lease, hypothesis, peer)

    # Time.

    def at(self, time: int) -> int:
        """Sets a timer, and returns the number that on_timer will get."""
        return host.at(self._lease, time)

    def every(self, period: int | None = None) -> int:
        """Sets a timer that repeats until the last frame's deadline. By default the period is a frame's."""
        return host.every(self._lease, self.world.frame_interval if period is None else period)

    def stop(self, timer: int) -> None:
        host.stop(self._lease, timer)

    def when_idle(self, time: int) -> None:
        """Asks for a call of on_idle, as soon from this tick on as the queue is empty."""
        host.when_idle(self._lease, time)

    def charge(self, ticks: int) -> None:
        """Keeps the local processor busy with thinking."""
        host.charge(self._lease, ticks)

    def record(self, name: str, value: float) -> None:
        """Writes a figure to the trace. The last value of each name goes to strategy_stats."""
        host.record(self._lease, name, value)

    def listen(self, levels: Iterable[Level], goals: bool = True) -> None:
        """Saves calls: from now on, on_hypothesis is called only at these levels, and on_goal only if `goals`."""
        host.listen(self._lease, levels, goals)
