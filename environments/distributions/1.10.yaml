# Experiment 1.10 of Durfee (1984), table 1, for e1.yaml.
# The nodes that finish early are together.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 2, 3, 6, 9]}
  - {name: process2, nodes: [4, 5, 7, 8, 10]}
