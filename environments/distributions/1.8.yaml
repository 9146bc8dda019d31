# Experiment 1.8 of Durfee (1984), table 1, for e1.yaml.
# It differs from 1.6 only in the machines' memory.
dvmt: 1
processes:
  - {name: process1, nodes: [1-5]}
  - {name: process2, nodes: [6-10]}
