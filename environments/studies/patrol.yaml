# The world of the shipped studies: sixteen sensors, and two vehicles that cross most of them. The sensors miss
# signals, misplace them and report false ones, so every seed is another problem.
dvmt: 1
name: patrol

world:
  area: [0, 0, 2000, 2000]
  frames: 20
  frame_interval: 10
  max_speed: 150
  max_acceleration: 30

vehicles:
  - name: truck
    path: [[100, 200], [190, 275], [280, 350], [370, 425], [460, 500], [550, 575], [640, 650],
           [730, 725], [820, 800], [910, 875], [1000, 950], [1090, 1025], [1180, 1100], [1270, 1175],
           [1360, 1250], [1450, 1325], [1540, 1400], [1630, 1475], [1720, 1550], [1810, 1625]]
  - name: jeep
    path: [[150, 1800], [260, 1780], [367, 1752], [471, 1716], [572, 1672], [670, 1620], [765, 1560],
           [857, 1492], [946, 1416], [1032, 1332], [1115, 1242], [1195, 1148], [1272, 1050], [1346, 948],
           [1417, 842], [1485, 732], [1550, 618], [1612, 500], [1671, 378], [1727, 252]]

sensors:
  grid: {columns: 4, rows: 4, overlap: 200}
  detection_rate: 0.9
  position_error: 5
  clutter: 0.3

organization: {kind: lateral, reach: all}
stop: {coverage: 0.9}
scoring: {cutoff: 40}
