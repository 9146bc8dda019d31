# Experiment 1.9 of Durfee (1984), table 1, for e1.yaml.
# The nodes that finish early share a process with those that are busy late.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 3, 5, 6, 8, 10]}
  - {name: process2, nodes: [2, 4, 7, 9]}
