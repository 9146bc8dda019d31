# Experiment 1.11 of Durfee (1984), table 1, for e1.yaml.
# It differs from 1.3 only in the machines' memory.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 8, 9]}
  - {name: process2, nodes: [2, 4, 6, 10]}
  - {name: process3, nodes: [3, 5, 7]}
