# Should peers offer their tracks, ask for them, or both, when messages get lost?
dvmt: 1
environment: patrol.yaml
vary:
  organization.communication: [voluntary, requested, mixed]
  network.loss: [0, 0.2, 0.4, 0.6, 0.8]
seeds: 30
