# Experiment 2.12 of Durfee (1984), table 2, for e2.yaml.
# It is 2.10 with run-away nodes held back. The thesis gives no figure; this is one frame.
dvmt: 1
processes:
  - {name: process1, nodes: [1-5]}
  - {name: process2, nodes: [6-11]}
sync: {max_lead: 4}
