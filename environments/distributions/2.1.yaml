# Experiment 2.1 of Durfee (1984), table 2, for e2.yaml.
dvmt: 1
processes:
  - {name: process1, nodes: [1-11]}
