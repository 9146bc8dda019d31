# Three vehicles whose paths cross. Two reach the middle, where all four sensors overlap, in the same
# frame, so only their motion tells which is which afterwards. IDF1 shows whether they kept their identities.
dvmt: 1
name: crossing

world:
  area: [0, 0, 2000, 2000]
  frames: 21
  frame_interval: 40
  max_speed: 130
  max_acceleration: 25

vehicles:
  - name: rising
    path: [[100, 600], [190, 640], [280, 680], [370, 720], [460, 760], [550, 800], [640, 840],
           [730, 880], [820, 920], [910, 960], [1000, 1000], [1090, 1040], [1180, 1080], [1270, 1120],
           [1360, 1160], [1450, 1200], [1540, 1240], [1630, 1280], [1720, 1320], [1810, 1360], [1900, 1400]]
  - name: falling
    path: [[100, 1400], [190, 1360], [280, 1320], [370, 1280], [460, 1240], [550, 1200], [640, 1160],
           [730, 1120], [820, 1080], [910, 1040], [1000, 1000], [1090, 960], [1180, 920], [1270, 880],
           [1360, 840], [1450, 800], [1540, 760], [1630, 720], [1720, 680], [1810, 640], [1900, 600]]
  - name: turning
    path: [[1100, 100], [1176, 190], [1244, 280], [1304, 370], [1356, 460], [1400, 550], [1436, 640],
           [1464, 730], [1484, 820], [1496, 910], [1500, 1000], [1496, 1090], [1484, 1180], [1464, 1270],
           [1436, 1360], [1400, 1450], [1356, 1540], [1304, 1630], [1244, 1720], [1176, 1810], [1100, 1900]]

sensors:
  grid: {columns: 2, rows: 2, overlap: 300}
  detection_rate: 0.95
  position_error: 5
  clutter: 0.3

organization: {kind: lateral, reach: all}
stop: {when: quiescent, coverage: 0.9}
scoring: {cutoff: 40}
