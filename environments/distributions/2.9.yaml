# Experiment 2.9 of Durfee (1984), table 2, for e2.yaml.
# It is 1.7 with node 11 added.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 3, 5, 8, 9, 11]}
  - {name: process2, nodes: [2, 4, 6, 7, 10]}
sync: {max_lead: 1000000}    # nodes may run away freely
