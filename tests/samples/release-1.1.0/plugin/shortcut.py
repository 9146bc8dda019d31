"""The knowledge source and the rating policy of ../plugin/shortcut.cpp, in Python. They give the same trace."""
import dvmt
from dvmt.sources import Blackboard, Hypothesis, Ksi, Result

# In the thesis's grammar only vehicles of class 1 emit signal 1.
TELLTALE_SIGNAL = 1
VEHICLE_CLASS = 1


class Shortcut(dvmt.KnowledgeSource):
    """Takes a telltale signal for a vehicle at once, which saves the step through the group level."""

    name = "shortcut:sl:vl"
    input = "sl"
    output = "vl"

    def precondition(self, stimulus: Hypothesis, blackboard: Blackboard) -> int | None:
        if stimulus.class_id != TELLTALE_SIGNAL:
            return None
        made = any(vehicle.class_id == VEHICLE_CLASS for vehicle in blackboard.near("vl", stimulus.last, 0))
        return None if made else stimulus.belief

    def action(self, stimulus: Hypothesis, blackboard: Blackboard) -> list[Result]:
        return [Result(VEHICLE_CLASS, stimulus.belief, [stimulus.last])]


class OldestFirst(dvmt.RatingPolicy):
    """Works through the frames in order, however strong later data is."""

    name = "oldest-first"

    def rate(self, ksi: Ksi) -> int:
        return 10000 - 100 * ksi.point.frame + ksi.usual_rating // 101
