dvmt: 1
name: lane
seed: 1
world:
  area: [0, 0, 400, 300]
  frames: 4
  frame_interval: 20
  max_speed: 100
  max_acceleration: 20
  origin: {latitude: 52.5, longitude: -1.25}
  start_time: 1700000000
  frame_seconds: 10
grammar: {groups: {1: [1]}, vehicles: {1: [1]}, patterns: {1: [{vehicle: 1}]}}
vehicles: {file: vehicles.csv}
ghosts: []
sensors:
  grid: {columns: 2, rows: 1, overlap: 60}
  detection_rate: 0.95
  position_error: 2
  clutter: 0.4
  confusion: 0
organization: {kind: lateral, reach: all, communication: voluntary, direction: local, send_policy: all}
roles: []
changes: []
network: {delay: 2, loss: 0, capacity: unlimited, links: []}
timing: {preset: none, local: 2, send: 1, receive: 1, costs: [], sleep_ms: 0}
planner:
  weights: {gl: 0.1, vl: 0.2, vt: 0.5, pt: 1}
  goal_share: 0.8
  subgoal_weight: 1
  rivals: 3
  resolving_power: []
failures: []
stop: {when: quiescent, min_belief: 1, coverage: 1, tolerance: 10}
scoring: {cutoff: 100}
plugins: []
