"""What a strategy reads and hands back. The bridge fills these tuples by position from include/dvmt/strategy.hpp."""
from typing import Literal, NamedTuple, Sequence

Level = Literal["sl", "st", "gl", "gt", "vl", "vt", "pl", "pt"]
Direction = Literal["forward", "backward"]
GoalState = Literal["open", "satisfied", "obsolete"]
Activity = Literal["local", "send_hypotheses", "receive_hypotheses", "send_goals", "receive_goals", "request"]
SendPolicy = Literal["all", "complete", "first_and_last"]

# Beliefs and ratings run from 0 to this.
CERTAIN = 10000
ANY_CLASS = -1


class Point(NamedTuple):
    frame: int
    x: int
    y: int


class Area(NamedTuple):
    """Its edges belong to it."""

    x0: int
    y0: int
    x1: int
    y1: int

    def contains(self, x: float, y: float, reach: float = 0) -> bool:
        """Whether the place is inside, or within `reach` of it."""
        dx = max(self.x0 - x, 0, x - self.x1)
        dy = max(self.y0 - y, 0, y - self.y1)
        return dx * dx + dy * dy <= reach * reach


class Frames(NamedTuple):
    first: int
    last: int


class Region(NamedTuple):
    area: Area
    frames: Frames


class World(NamedTuple):
    """What every node knows beforehand."""

    area: Area
    frames: int
    frame_interval: int
    deadline: int
    max_speed: float
    max_acceleration: float
    gate: float
    longest_gap: int
    horizon: int | None

    def due(self, frame: int) -> int:
        """The tick at which a frame reaches the nodes."""
        return (frame - 1) * self.frame_interval


class Sensor(NamedTuple):
    id: int
    area: Area


class Profile(NamedTuple):
    """A node as the environment file sets it up."""

    id: int
    speed: float
    strategy: str
    sensors: list[Sensor]
    standby_sensors: list[Sensor]
    peers: list[int]


class Link(NamedTuple):
    delay: int
    loss: float
    capacity: float


class Hypothesis(NamedTuple):
    """A hypothesis as it was when it was read. `sender`, `news` and `extends` are known only in on_hypothesis."""

    id: int
    node: int
    level: Level
    class_id: int
    belief: int
    first_frame: int
    length: int
    last: Point
    track: int
    confirmed: bool
    received: bool
    stands: bool
    retired: bool
    sender: int | None
    news: int
    extends: int

    # None hashes by its address, which would give sets of these another order in each process.
    def __hash__(self) -> int:
        return hash((self.id, self.node))


class Estimate(NamedTuple):
    """Where the tracker puts a vehicle in some frame. Velocities are distances a frame."""

    x: float
    y: float
    vx: float
    vy: float
    variance: float


class Goal(NamedTuple):
    """A wish for a hypothesis in a region. A new one needs only that: Goal(region)."""

    region: Region
    level: Level = "vt"
    class_id: int = ANY_CLASS
    rating: int = CERTAIN
    directs: bool = True
    id: int = 0
    node: int = 0
    stimulus: int = 0
    direction: Direction = "forward"
    sender: int | None = None
    state: GoalState = "open"
    parent: int = 0

    def __hash__(self) -> int:
        return hash((self.id, self.node, self.region))


class Ksi(NamedTuple):
    """A local knowledge source instantiation that waits in the queue."""

    id: int
    node: int
    slot: int
    source: str
    output: Level
    point: Point
    rating: int


class InterestArea(NamedTuple):
    """Empty lists, and what is not set, stand for all."""

    levels: Sequence[Level] = ()
    classes: Sequence[int] = ()
    area: Area | None = None
    reach: float = 0
    frames: Frames | None = None
    weight: float = 1
    threshold: int = 0
    peers: Sequence[int] = ()
    policy: SendPolicy = "all"
    relay: bool = False


class Addressee(NamedTuple):
    """A peer that an interest area would send something to."""

    peer: int
    rating: int
    policy: SendPolicy
