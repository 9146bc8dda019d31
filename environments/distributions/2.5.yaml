# Experiment 2.5 of Durfee (1984), table 2, for e2.yaml.
# It is 1.10 with node 11 in the less busy process.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 2, 3, 6, 9, 11]}
  - {name: process2, nodes: [4, 5, 7, 8, 10]}
sync: {max_lead: 1000000}    # nodes may run away freely
