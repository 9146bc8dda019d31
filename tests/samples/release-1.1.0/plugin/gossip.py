"""Nodes tell their peers how much work they have, and send them every confirmed track. gossip.yaml uses it."""
from typing import Any

import dvmt


class Gossip(dvmt.Strategy):
    name = "gossip"
    parameters = {"period": dvmt.Parameter(10, range=(1, 10**9))}

    def on_start(self, node: dvmt.Node) -> None:
        self.heard = 0
        node.every(node.parameters["period"])

    def on_timer(self, node: dvmt.Node, timer: int) -> None:
        node.send({"queue": len(node.queue)}, to=node.peers)

    def on_message(self, node: dvmt.Node, sender: int, content: Any) -> None:
        self.heard += 1
        node.record("heard", self.heard)

    def on_hypothesis(self, node: dvmt.Node, hypothesis: dvmt.Hypothesis) -> None:
        if hypothesis.level == "vt" and hypothesis.confirmed and not hypothesis.received:
            node.send_hypothesis(hypothesis, to=node.peers)
