# Experiment 1.4 of Durfee (1984), table 1, for e1.yaml.
# Each process has one region.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 2, 5]}
  - {name: process2, nodes: [3, 4, 7, 8]}
  - {name: process3, nodes: [6, 9, 10]}
