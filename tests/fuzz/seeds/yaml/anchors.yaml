x-a: &a {columns: 2, rows: 02}
world: {area: [0, 0, 22, 22], frames: 5.0, max_speed: 4, max_acceleration: 1}
sensors:
  grid: {<<: *a, overlap: 2}
detections: {file: vehicles.csv}
vehicles: [{path: [[1, 1], [2, 2]]}]
