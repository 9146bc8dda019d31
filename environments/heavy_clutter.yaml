# Twelve vehicles among about 180 false signals a frame, each as strong as a true one. Belief cannot tell
# them apart; only motion can.
dvmt: 1
name: heavy_clutter

world:
  area: [0, 0, 9000, 9000]
  frames: 60
  frame_interval: 400
  max_speed: 120
  max_acceleration: 20

traffic: {count: 12, frames: [30, 50], speed: [40, 100], turn: 8}

sensors:
  grid: {columns: 3, rows: 3, overlap: 300}
  detection_rate: 0.9
  position_error: 5
  clutter: 20

organization: {kind: lateral}
stop: {when: quiescent, coverage: 0.8}
scoring: {cutoff: 50}
