# A million vehicles: `city`'s density of traffic, on 10,000 peers and for 2,000 frames. Run it without a trace.
dvmt: 1
extends: city.yaml
name: million

world:
  area: [0, 0, 100000, 100000]
  frames: 2000

traffic: {count: 1000000}

sensors:
  grid: {columns: 100, rows: 100}
