# Experiment 2.10 of Durfee (1984), table 2, for e2.yaml.
# It is 1.8 with node 11 added.
dvmt: 1
processes:
  - {name: process1, nodes: [1-5]}
  - {name: process2, nodes: [6-11]}
sync: {max_lead: 1000000}    # nodes may run away freely
