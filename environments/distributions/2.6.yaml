# Experiment 2.6 of Durfee (1984), table 2, for e2.yaml.
# It is 1.10 with node 11 in the busier process.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 2, 3, 6, 9]}
  - {name: process2, nodes: [4, 5, 7, 8, 10, 11]}
sync: {max_lead: 1000000}    # nodes may run away freely
