# Experiment 2.2 of Durfee (1984), table 2, for e2.yaml.
# It differs from 2.1 only in the machines' memory.
dvmt: 1
processes:
  - {name: process1, nodes: [1-11]}
