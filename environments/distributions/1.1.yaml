# Experiment 1.1 of Durfee (1984), table 1, for e1.yaml.
dvmt: 1
processes:
  - {name: process1, nodes: [1-10]}
