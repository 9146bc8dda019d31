# Experiment 1.2 of Durfee (1984), table 1, for e1.yaml.
# It differs from 1.1 only in the machines' memory.
dvmt: 1
processes:
  - {name: process1, nodes: [1-10]}
