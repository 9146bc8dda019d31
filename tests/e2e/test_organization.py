"""Each setting of an organization changes what nodes do, in the way that its name says."""
import itertools

import pytest
from runs import E1, E2
from studied import study, when_weak_data_is_worked_on  # noqa: F401


def interests(nodes, **activities):
    return f"roles=[{{nodes: {nodes}, interests: {activities}}}]"


def durations(run, **fields):
    return {e["end"] - e["start"] for e in run.of("invoke", **fields)}


@pytest.mark.parametrize("kind", ["lateral", "hierarchical", "central"])
@pytest.mark.parametrize("communication,direction", itertools.product(["voluntary", "requested", "mixed"], ["local", "external"]))
def test_e1_is_solved_however_nodes_communicate(study, kind, communication, direction):
    run = study(f"organization={{kind: {kind}, communication: {communication}, direction: {direction}}}", trace="executions")
    assert run.outcome == "solved"
    assert ("hyp-send" in run.sources()) == (communication != "requested")
    assert ("request-send" in run.sources()) == (communication != "voluntary")
    if kind != "central":
        assert ("goal-send" in run.sources()) == (direction == "external")


def test_under_requested_no_hypothesis_is_sent_unasked(study):
    run = study("organization.communication=requested")
    made = {e["id"]: e for e in run.of("hypothesis")}
    asked, late = {}, 0
    for e in run.events:
        if e["event"] == "goal" and "from" in e:
            asked.setdefault((e["node"], e["from"]), []).append(e)
        elif e["event"] == "send" and e["kind"] == "hypothesis":
            track = made[e["hypothesis"]]
            first, last = track["span"]
            requests = [goal for goal in asked[e["node"], e["to"]] if goal["span"][0] <= last and first <= goal["span"][1]]
            assert requests
            late += all(goal["time"] < track["time"] for goal in requests)
    assert late > 0, "some requests must wait until their hypothesis exists"


def test_mixed_volunteers_only_strong_tracks(study):
    ratings = [e["rating"] for e in study("organization.communication=mixed").of("invoke", ks="hyp-send")]
    assert min(ratings) >= 5000 > min(e["rating"] for e in study().of("invoke", ks="hyp-send"))


def test_kinds_send_along_their_own_links(study):
    assert study("organization.kind=none").messages == 0
    assert {to for _, to in study(environment=E2).links()} == {11}
    central = study("organization.kind=central")
    assert {e["level"] for e in central.sent_hypotheses()} == {"sl"}
    assert {e["node"] for e in central.of("invoke", processor="local")} == {11}


def test_fan_out_makes_a_tree_that_passes_tracks_up(study):
    run = study("organization.fan_out=3", environment=E2)
    parents = [to for _, to in run.links()]
    assert run.outcome == "solved" and len(set(parents)) > 3
    assert max(parents.count(parent) for parent in parents) <= 3
    assert {e["node"] for e in run.of("solution")} == {max(parents)}


def test_reach_limits_which_tracks_a_neighbour_gets(study):
    assert 0 < study("organization.reach=0").messages < study("organization.reach=6").messages < study().messages


def test_external_goals_outrank_a_nodes_own_and_local_ones_do_not(study):
    def subgoals(direction):
        run = study("organization.communication=requested", f"organization.direction={direction}")
        received = {e["id"] for e in run.of("goal") if "from" in e}
        own = [e["rating"] for e in run.of("goal", level="gl") if "stimulus" in e]
        return max(e["rating"] for e in run.of("goal", level="gl") if e.get("parent") in received or "stimulus" in e), max(own)

    best, own = subgoals("external")
    assert best > 5 * own
    best, own = subgoals("local")
    assert best == own


def test_subgoals_draw_work_to_weak_data(study):
    with_subgoals, without = study(), study("planner.subgoal_weight=0")
    assert any("parent" in e for e in with_subgoals.of("goal")) and not any("parent" in e for e in without.of("goal"))
    assert when_weak_data_is_worked_on(with_subgoals) < when_weak_data_is_worked_on(without)


def test_a_received_goal_alone_draws_work_to_weak_data(study):
    deaf = "roles=[{nodes: all, interests: {send_hypotheses: []}}]"
    told = study(deaf, "organization.direction=external")
    assert when_weak_data_is_worked_on(told) < when_weak_data_is_worked_on(study(deaf))


def test_send_policies_send_fewer_and_later(study):
    runs = {policy: study(f"organization.send_policy={policy}", environment=E2) for policy in ("all", "first_and_last", "complete")}
    assert {run.outcome for run in runs.values()} == {"solved"}
    assert runs["all"].messages > runs["first_and_last"].messages > runs["complete"].messages
    first = {policy: run.of("send", node=9)[0]["time"] for policy, run in runs.items()}
    assert first["all"] == first["first_and_last"] < first["complete"]


def test_complete_sends_a_track_once_it_can_grow_no_more(study):
    run = study("organization.send_policy=complete", "ghosts=null", "world.frame_interval=40", environment=E2)
    assert [e["span"] for e in run.sent_hypotheses(node=7)] == [[5, 9]]


@pytest.mark.parametrize(
    "area,inside",
    [
        ({"classes": [1, 2, 3]}, lambda e: e["class"] <= 3),
        ({"area": [0, 0, 15, 15]}, lambda e: max(e["points"][0][1:]) <= 15),
        ({"frames": [6, 7]}, lambda e: e["span"][0] in (6, 7)),
        ({"threshold": 3000}, lambda e: e["belief"] >= 3000),
    ],
)
@pytest.mark.parametrize("activity", ["send_hypotheses", "receive_hypotheses"])
def test_an_interest_area_admits_only_what_it_covers(study, activity, area, inside):
    sending = {"levels": ["sl"], "to": [6], **(area if activity == "send_hypotheses" else {})}
    roles = [{"nodes": [7], "interests": {"send_hypotheses": [sending]}}]
    roles.append({"nodes": [6], "interests": {"receive_hypotheses": [area if activity == "receive_hypotheses" else {}]}})
    run = study("organization.kind=custom", f"roles={roles}", "nodes=[{id: 6}, {id: 7, sensors: [7]}]")
    sensed = run.of("hypothesis", node=7, level="sl")
    content = lambda hypotheses: sorted((e["class"], e["points"]) for e in hypotheses)
    assert 0 < len(run.of("hypothesis", node=6, level="sl")) < len(sensed)
    assert content(run.of("hypothesis", node=6, level="sl")) == content(filter(inside, sensed))


def test_local_interests_choose_and_weigh_the_work(study):
    areas = [{"levels": ["gl"], "weight": 0.3}, {"levels": ["vl"], "classes": [1], "frames": [6, 8], "weight": 0.7}]
    run = study("organization.kind=none", interests([7], local=areas))
    assert {(e["class"], e["span"][0]) for e in run.of("hypothesis", node=7, level="vl")} == {(1, 6), (1, 7), (1, 8)}
    assert not run.of("hypothesis", node=7, level="vt")
    assert {e["rating"] for e in run.of("goal", node=7, level="gl")} == {9688 * 3 // 10, 3973 * 3 // 10, 600}
    assert {e["rating"] for e in run.of("goal", node=7, level="vl")} == {9688 * 7 // 10, 3973 * 7 // 10}


@pytest.mark.parametrize(
    "weights,route",
    [
        ("{gl: 0.1, gt: 0.2, vt: 0.5}", {"s:sl:gl", "ef:gl:gt", "s:gt:vt", "mf:vt:vt"}),
        ("{st: 0.1, gt: 0.2, vt: 0.5}", {"ef:sl:st", "s:st:gt", "s:gt:vt"}),
        ("{gl: 0.1, vl: 0.2, vt: 0.5, pl: 0.1, pt: 0.1}", {"s:vl:pl", "ef:vl:vt", "ef:pl:pt"}),
    ],
)
def test_weights_move_track_forming_to_another_level(study, weights, route):
    run = study(f"planner.weights={weights}", "stop.when=quiescent", trace="executions")
    assert run.solution_time is not None and route <= run.sources()
    assert ("s:gl:vl" in run.sources()) == ("vl" in weights)


def test_credibility_scales_one_senders_beliefs(study):
    areas = [{"from": [9], "weight": 0.5}, {"from": [7]}]
    run = study(interests([11], receive_hypotheses=areas), environment=E2)
    taken = {}
    for invoke, receive, made in zip(run.events, run.events[1:], run.events[2:]):
        if receive["event"] == "receive" and made["event"] == "hypothesis":
            taken.setdefault(receive["from"], []).append((invoke["rating"], made["belief"]))
    assert set(taken) == {7, 9}
    assert all(belief == sent // 2 for sent, belief in taken[9]) and all(belief == sent for sent, belief in taken[7])


def test_authority_scales_one_senders_goals(study):
    run = study("organization.direction=external", interests([10], receive_goals=[{"from": [9], "weight": 0.5}]))
    goals = [(invoke, goal) for invoke, goal in zip(run.events, run.events[2:]) if goal["event"] == "goal" and "from" in goal]
    assert {(goal["from"], goal["rating"] == invoke["rating"] // 2) for invoke, goal in goals if goal["node"] == 10} == {(9, True)}


def test_goal_and_request_areas_limit_who_is_asked_for_what(study):
    wanted = {"levels": ["vt"], "frames": [10, 18]}
    run = study("organization.kind=custom", interests([7], send_goals=[{**wanted, "to": [4]}], request=[{**wanted, "from": [8]}]))
    assert {(e["to"], e["kind"]) for e in run.of("send", node=7)} == {(4, "goal"), (8, "request")}
    assert min(e["span"][1] for e in run.of("goal") if "from" in e) >= 10
    assert run.sources(node=8, processor="send") == {"hyp-reply"}


def test_a_sending_weight_orders_the_sends(study):
    run = study(interests([9], send_hypotheses=[{"levels": ["vt"], "to": [10], "weight": 0.5}]))
    assert {e["rating"] == e["estimate"] // 2 for e in run.of("instantiate", node=9, processor="send")} == {True}


def test_interests_change_at_their_tick(study):
    run = study("changes=[{at: 60, nodes: [7], interests: {send_hypotheses: []}}]")
    times = [e["time"] for e in run.of("instantiate", node=7, processor="send")]
    assert times and max(times) < 60 < study().of("instantiate", node=7, processor="send")[-1]["time"]


def test_a_request_that_begins_late_gets_what_was_made_before(study):
    change = {"at": 500, "nodes": [11], "interests": {"request": [{"levels": ["vt"], "from": "all"}]}}
    run = study(interests("all", send_hypotheses=[]), f"changes={[change]}", environment=E2)
    assert run.outcome == "solved" and run.of("send")[0]["time"] == 500


def test_delay_loss_and_capacity_are_the_links_own(study):
    links = "[{from: 9, to: 11, delay: 30}, {from: 7, to: 11, loss: 1}, {from: 4, to: 11, capacity: 0.5}]"
    run = study(f"network.links={links}", environment=E2)
    made = {e["id"]: e for e in run.of("hypothesis")}
    for invoke, send in zip(run.events, run.events[1:]):
        if send["event"] == "send":
            assert send["arrival"] - invoke["end"] == (30 if send["node"] == 9 else 2)
            assert send["lost"] == (send["node"] == 7)
            points = len(made[send["hypothesis"]]["points"])
            assert invoke["end"] - invoke["start"] == 1 + (2 * points if send["node"] == 4 else 0)
    assert run.outcome == "quiescent" and not run.of("receive", **{"from": 7})


def test_loss_loses_its_share_and_leaves_the_sensed_data(study):
    noisy = "sensors.clutter=0.3", "stop.when=quiescent"
    lossy, sound = study(*noisy, "network.loss=0.3"), study(*noisy)
    assert lossy.lost / lossy.messages == pytest.approx(0.3, abs=0.05) and sound.lost == 0
    signals = lambda run: sorted((e["node"], e["class"], e["points"]) for e in run.of("hypothesis", level="sl"))
    assert signals(lossy) == signals(sound)


def test_costs_are_fixed_or_grow_with_the_input(study):
    run = study("timing.costs=[{source: 's:gl:*', ticks: 7}, {source: 's:vt:pt', ticks: 1, per_point: 2}, {source: hyp-receive, ticks: 3}]")
    assert (durations(run, ks="s:gl:vl"), durations(run, ks="s:sl:gl"), durations(run, processor="receive")) == ({7}, {2}, {3})
    invoked = {e["ksi"]: e["end"] - e["start"] for e in run.of("invoke", ks="s:vt:pt")}
    assert {invoked[e["ksi"]] - 2 * len(e["points"]) for e in run.of("hypothesis", level="pt")} == {1}


def test_a_nodes_speed_divides_its_costs(study):
    run = study("timing.local=6", "roles=[{nodes: [7], speed: 3}, {nodes: [4], speed: 0.5}]")
    assert [durations(run, node=node, processor="local") for node in (7, 4, 9)] == [{2}, {12}, {6}]


def test_the_network_cycle_preset_runs_one_source_a_cycle(study):
    run = study("timing.preset=network_cycle")
    assert [durations(run, processor=processor) for processor in ("local", "send", "receive")] == [{1}, {0}, {0}]
    assert {e["arrival"] - e["time"] for e in run.of("send")} == {1} and run.outcome == "solved"


def test_a_node_runs_only_the_sources_that_it_has(study):
    run = study("roles=[{nodes: [7], knowledge_sources: ['s:*', 'ff:*']}, {nodes: [11], knowledge_sources: ['s:*']}]", environment=E2)
    assert run.sources(node=7, processor="local") == {"s:sl:gl", "s:gl:vl", "s:vt:pt", "ff:vl:vt"}
    assert run.outcome == "quiescent"


def test_an_unknown_source_is_refused_with_its_place(dvmt):
    error = dvmt("run", E1, "--set", "timing.costs=[{source: 's:xx:*', ticks: 1}]", status=2).stderr
    assert "--set" in error and "s:xx:*" in error and "s:gl:vl" in error


def test_resolving_power_moves_beliefs_toward_the_truth(study):
    run = study("planner.resolving_power=[{source: 's:gl:vl', power: 0.5}]")
    assert {e["belief"] for e in run.of("hypothesis", level="vl", **{"class": 1})} == {9844, 6000, 1986}
    assert "0.5" in run.one("SELECT value FROM parameters WHERE key = 'planner.resolving_power'")


def test_a_relayed_location_is_news_once_although_resolving_power_lowers_it(study):
    relay = "roles=[{nodes: all, interests: {local: [], send_hypotheses: [{levels: sl, to: neighbours, relay: true}]}}]"
    run = study(relay, "planner.resolving_power=[{source: hyp-receive, power: 0.0001}]", "world.frames=2",
                "stop={when: quiescent, max_time: 3000}", "roles[0].interests.receive_hypotheses=[{weight: 10}]")
    assert run.outcome == "quiescent"


def test_goal_share_shifts_ratings_to_the_estimate(study):
    assert {e["rating"] - e["estimate"] for e in study("planner.goal_share=0").of("instantiate", processor="local")} == {0}


def test_rivals_bound_the_young_tracks_through_a_place(study):
    pairs = lambda rivals: sum(len(e["points"]) == 2 for e in study(f"planner.rivals={rivals}", "organization.kind=none").of("hypothesis", level="vt"))
    assert pairs(1) < pairs(3)


def test_neighbours_cover_for_node_8_but_not_for_9_and_10(study):
    run = study("failures=[{node: 8, at: 0}]")
    assert run.outcome == "solved" and not run.of("execute", node=8)
    assert {e["lost"] for e in run.of("send", to=8)} == {True}
    assert study("failures=[{node: 9, at: 0}, {node: 10, at: 0}]").outcome == "quiescent"


def test_a_node_recovers_without_what_came_while_it_was_down(study):
    run = study("failures=[{node: 7, at: 22, until: 30}]", "stop.when=quiescent")
    starts = [e["time"] for e in run.of("execute", node=7)] + [e["start"] for e in run.of("invoke", node=7)]
    assert min(starts) < 22 and 30 in starts and not [time for time in starts if 22 <= time < 30]
    assert {e["span"][0] for e in run.of("hypothesis", node=7, level="sl")} == {4, 5, 6, 9, 10}


def test_a_failed_link_loses_messages_until_it_recovers(study):
    sends = study("failures=[{from: 7, to: 4, at: 50, until: 90}]").of("send", node=7, to=4)
    assert {(50 <= e["arrival"] - 2 < 90, e["lost"]) for e in sends} == {(True, True), (False, False)}


def test_a_node_that_is_down_at_the_end_adds_nothing_to_the_answer(study):
    def frames(*failures):
        run = study("organization.kind=none", "ghosts=null", f"failures={list(failures)}")
        return {frame for (frame,) in run.rows("SELECT frame FROM track_points")}

    assert {1, 2} <= frames() and {1, 2} <= frames({"node": 9, "at": 50, "until": 60})
    assert not {1, 2} & frames({"node": 9, "at": 50})


def test_the_measures_explain_a_run(study):
    run, alone, sure = study("stop.when=quiescent"), study("organization.kind=none"), study("ghosts=null", "grammar=null")
    total = lambda of, column: of.one(f"SELECT sum({column}) FROM node_stats")
    local = {e["ksi"] for e in run.of("invoke", processor="local")}
    true = {e.get("ksi") for e in run.of("hypothesis", consistent=True)} & local
    assert 2 * len(true) <= total(run, "true_work") <= 2 * (len(true) + len(run.of("restore")))
    assert total(run, "true_work + false_work") <= total(run, "busy_time") == 2 * len(local)
    assert total(run, "false_work") > 0 == total(sure, "false_work")
    assert total(run, "repeated") > total(alone, "repeated") > 0 == total(study("organization.kind=central"), "repeated")
    assert total(run, "received") > total(run, "useful") > 0 == total(alone, "useful")
    assert total(run, "dropped") == len(run.of("drop", reason="obviated"))
    assert run.one("SELECT max(max_queue) > max(mean_queue) AND min(mean_queue) > 0 FROM node_stats")
    progress = run.rows("SELECT time, longest, share FROM progress ORDER BY time")
    assert progress[-1] == (run.solution_time, 18, 1.0) and [row[1] for row in progress] == sorted({row[1] for row in progress})


@pytest.mark.parametrize("environment", [E1, E2])
def test_an_expansion_run_as_custom_gives_the_same_events(dvmt, study, tmp_path, environment):
    (tmp_path / "custom.yaml").write_text(dvmt("validate", environment, "--explain").stdout)
    custom = study(environment="custom.yaml")
    assert custom.one("SELECT value FROM parameters WHERE key = 'organization.kind'") == "custom"
    assert custom.events[1:] == study(environment=environment).events[1:]
