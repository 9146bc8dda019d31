# Experiment 1.6 of Durfee (1984), table 1, for e1.yaml.
# Neighbours are together. The printed table has node 6 in both processes.
dvmt: 1
processes:
  - {name: process1, nodes: [1-5]}
  - {name: process2, nodes: [6-10]}
