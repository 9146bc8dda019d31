# Experiment 1.5 of Durfee (1984), table 1, for e1.yaml.
# Neighbours are mostly apart.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 3, 5, 8, 9]}
  - {name: process2, nodes: [2, 4, 6, 7, 10]}
