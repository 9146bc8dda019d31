# Format version 1, with every key. Later releases must read this file to the same values: never edit it.
dvmt: 1
environment: [environment.yaml]
set: {network.loss: 0}
vary:
  network.delay: [1, 2, 4]
  organization.communication: [voluntary, requested]
seeds: 5
