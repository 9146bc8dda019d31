# Experiment 2.3 of Durfee (1984), table 2, for e2.yaml.
# It is 1.3 with node 11 added. The printed table has 6 for 8 in the first process.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 8, 9, 11]}
  - {name: process2, nodes: [2, 4, 6, 10]}
  - {name: process3, nodes: [3, 5, 7]}
sync: {max_lead: 1000000}    # nodes may run away freely
