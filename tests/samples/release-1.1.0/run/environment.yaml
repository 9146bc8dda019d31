dvmt: 1
name: sample
seed: 2
world:
  area: [0, 0, 400, 200]
  frames: 9
  frame_interval: 10
  max_speed: 50
  max_acceleration: 15
  recording: {scale: 10, first_frame: 100, frame_step: 5}
grammar: {groups: {1: [1]}, vehicles: {1: [1]}, patterns: {1: [{vehicle: 1}]}}
vehicles:
  - name: van
    path: [[30, 90], [70, 92], [110, 96], [150, 100], [190, 104], [230, 110], [270, 114], [310, 118],
      [350, 120]]
ghosts: []
reflections: {rate: 0.15, frames: [2, 2], distance: [50, 100], strength: 4000}
fading: {rate: 0.2, frames: [1, 2], strength: 2500}
sensors:
  list:
    - id: 1
      position: [0, 100]
      range: 230
      sector: [20, 160]
      range_error: 1
      bearing_error: 0.5
      miss_run: 1.5
      period: 1
      phase: 0
    - {id: 2, area: [180, 0, 400, 200]}
    - {id: 3, range: 60, path: [[340, 100], [330, 100], [320, 100]], period: 2, phase: 1}
  detection_rate: 0.95
  position_error: 1
  clutter: 0.2
  confusion: 0
  range_error: 0.5
  bearing_error: 0.1
  miss_run: 2
  period: 1
  phase: 0
nodes:
  - {id: 1, sensors: [1], strategy: {name: takeover, period: 20}, standby_sensors: [2]}
  - {id: 2, sensors: [2]}
  - {id: 3, sensors: [3], speed: 0.1}
organization:
  kind: lateral
  neighbour_gap: 10
  reach: 50
  communication: voluntary
  direction: local
  send_policy: all
  strategy: {name: takeover, patience: 1, period: 20}
roles: [{nodes: [2], strategy: {name: takeover, patience: 1, period: 20}, standby_sensors: neighbours}]
changes: []
network:
  delay: 2
  loss: 0
  capacity: unlimited
  window: 2
  plan_loss: 0.1
  links: []
  topology: [{from: [1], to: [3]}]
timing: {preset: none, local: 2, send: 1, receive: 1, plan: 1, per_candidate: 0.25, costs: [], sleep_ms: 0}
planner:
  kind: partial_global
  meta_organization: broadcast
  time_cushion: 4
  horizon: 4
  goal_processing: true
  weights: {gl: 0.1, vl: 0.2, vt: 0.5, pt: 1}
  goal_share: 0.8
  subgoal_weight: 1
  rivals: 3
  resolving_power: []
failures: [{node: [1], at: 35, until: 95}]
stop: {when: quiescent, min_belief: 1, coverage: 1, tolerance: 15}
scoring: {cutoff: 50, live: true, deadline: 30, viewpoint: [1, 2]}
plugins: []
