"""A strategy that keeps all kinds of state, and sends what follows from it. Another cannot be saved."""
import collections
import dataclasses
import enum
import itertools
import math
import random

import dvmt

NOTHING = object()


class Mood(enum.Enum):
    CALM = 1
    BUSY = 2


@dataclasses.dataclass
class Note:
    track: object = NOTHING
    mood: Mood = Mood.CALM


class Friend:
    def __init__(self, circle):
        self.circle = circle
        circle.add(self)


class Keepsakes(dvmt.Strategy):
    name = "keepsakes"
    parameters = {"period": 7}

    class Tags(set):
        pass

    def on_start(self, node):
        self.node, self.queue, self.settings, self.library = node, node.queue, node.parameters, math
        self.timer = node.every(self.settings["period"])
        self.draw = random.Random(node.random()).random
        self.serial = itertools.count()
        self.counts = collections.defaultdict(lambda: self.settings["period"])
        self.note = Note()
        self.tracks = set()
        self.numbers = self.same_numbers = set()
        self.tags = self.Tags(["a", "b"])
        self.tags.frozen = frozenset([8, 0, 16, 24])
        self.friend = Friend(set())
        self.ksi = None
        total = 0

        def add(more, scale=2):
            nonlocal total
            total += scale * more
            return add if more < 0 else total

        self.add, self.total, self.tell = add, lambda: total, self.report

    def on_frame(self, node, frame):
        self.ksi = node.queue[-1]

    def on_hypothesis(self, node, hypothesis):
        super().on_hypothesis(node, hypothesis)
        self.counts[hypothesis.level] += 1
        if hypothesis.level == "vt":
            self.tracks.add(hypothesis)
            self.note = Note(hypothesis, Mood.BUSY)

    def on_timer(self, node, timer):
        assert timer == self.timer and self.settings is node.parameters and self.friend in self.friend.circle
        self.numbers |= {int(200 * self.draw()) for _ in range(6)}
        self.numbers -= {int(200 * self.draw()) for _ in range(60)}
        self.tags.add(str(self.add(next(self.serial))))
        if self.ksi is not None and self.ksi.id in [ksi.id for ksi in node.queue]:
            node.rate(self.ksi, dvmt.CERTAIN)
        self.tell(node)

    def report(self, node):
        points = [] if self.note.track is NOTHING else node.points(self.note.track)
        node.send([self.numbers.pop(), list(self.same_numbers), list(self.tags), list(self.tags.frozen), self.counts,
                   [track.id for track in self.tracks], points, self.note.mood is Mood.BUSY, self.total(),
                   self.library.floor(9 * node.random())], to=node.peers)


class Unsavable(dvmt.Strategy):
    name = "unsavable"

    def __init__(self):
        self.hook = self.on_start
        self.numbers = (number for number in range(9))


class LaterUnsavable(dvmt.Strategy):
    name = "later_unsavable"

    def on_start(self, node):
        self.numbers = (number for number in range(9))
