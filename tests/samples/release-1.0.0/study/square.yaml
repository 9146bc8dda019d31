dvmt: 1
world: {area: [0, 0, 900, 900], frames: 10, frame_interval: 100, max_speed: 100, max_acceleration: 30}
grammar: {groups: {1: [1, 2], 2: [3]}, vehicles: {1: [1], 2: [2]}}
vehicles: {file: vehicles.csv}
ghosts: [{path: [[500, 500], [560, 520], [620, 540]], first_frame: 3}]
traffic: {count: 5, frames: [5, 10], speed: [30, 80], turn: 12, class: [1, 2]}
reflections: {rate: 0.08}
sensors: {grid: {columns: 2, rows: 2, overlap: 120}, detection_rate: 0.9, position_error: 3, clutter: 0.5, confusion: 0.05}
stop: {when: quiescent}
