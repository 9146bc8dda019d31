# Experiment 2.4 of Durfee (1984), table 2, for e2.yaml.
dvmt: 1
processes:
  - {name: process1, nodes: [1-4]}
  - {name: process2, nodes: [5-8]}
  - {name: process3, nodes: [9-11]}
sync: {max_lead: 1000000}    # nodes may run away freely
