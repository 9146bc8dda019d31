# Format version 1, with every key. Later releases must read this file to the same values: never edit it.
dvmt: 1
name: sample
seed: 5
x-note: ignored
world:
  area: [0, 0, 100, 100]
  frames: 4
  frame_interval: 10
  max_speed: 12.5
  max_acceleration: 4
  origin: {latitude: 52.5, longitude: -1.25}
  start_time: 1700000000
  frame_seconds: 2.5
grammar:
  groups: {1: [1, 2], 2: [3]}
  vehicles: {1: [1], 2: [1, 2]}
  patterns: {1: [{vehicle: 1}, {vehicle: 2, offset: [3, -3]}]}
vehicles:
  file: vehicles.csv
  columns: {id: unit}
  decimal: point
  encoding: utf-8
ghosts:
  - {name: echo, class: 2, first_frame: 2, path: [[20, 20], [30, 25]], strength: [100, 200]}
traffic: {count: 2, frames: [2, 3], speed: [1, 5], turn: 5, class: [1, 2], strength: 8000}
reflections: {rate: 0.1, frames: [2, 2], distance: [5, 9], strength: 3000}
sensors:
  list:
    - {id: 1, area: [0, 0, 60, 100], detection_rate: 1, position_error: 2, clutter: 0, confusion: 0}
    - {id: 2, area: [40, 0, 100, 100]}
  detection_rate: 0.9
  position_error: 1
  clutter: 0.5
  confusion: 0.01
nodes:
  - id: 1
    sensors: [1]
    speed: 2
    knowledge_sources: ["s:*", "ff:*", "ef:*"]
    interests:
      local: [{levels: [gl, vl, vt], classes: [1], area: own, reach: 3, frames: [1, 4], weight: 0.5, threshold: 1}]
      send_hypotheses: [{levels: vt, to: neighbours, area: theirs, policy: complete, relay: true}]
      receive_hypotheses: [{from: [2-3], weight: 0.5}]
      send_goals: [{to: all}]
      receive_goals: [{weight: 2}]
      request: [{from: 2, area: [0, 0, 50, 50]}]
  - {id: 2, sensors: [2]}
organization: {kind: hierarchical, fan_out: 2, reach: all, communication: mixed, direction: external, send_policy: first_and_last}
roles: [{nodes: 3, speed: 4}]
changes: [{at: 20, nodes: all, interests: {send_goals: []}}]
network: {delay: 3, loss: 0.01, capacity: 50, links: [{from: 1, to: 2, delay: 5, loss: 0, capacity: unlimited}]}
timing: {preset: none, local: 3, send: 0, receive: 2, costs: [{source: "mf:*", ticks: 4, per_point: 0.25}], sleep_ms: 0}
planner:
  weights: {gl: 0.1, vl: 0.3, vt: 0.6}
  goal_share: 0.7
  subgoal_weight: 0.9
  rivals: 2
  resolving_power: [{source: "s:sl:gl", power: 0.1}]
failures: [{node: 2, at: 15, until: 18}, {from: 1, to: 2, at: 30}]
stop: {when: quiescent, max_time: 500, min_belief: 10, coverage: 0.75, tolerance: 6}
scoring: {cutoff: 8}
plugins: []
