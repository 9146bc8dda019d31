# Experiment 2.8 of Durfee (1984), table 2, for e2.yaml.
# It is 2.6 with run-away nodes held back. The thesis gives no figure; this is one frame.
dvmt: 1
processes:
  - {name: process1, nodes: [1, 2, 3, 6, 9]}
  - {name: process2, nodes: [4, 5, 7, 8, 10, 11]}
sync: {max_lead: 4}
