# Does a hierarchy beat peers when messages are slow?
dvmt: 1
environment: patrol.yaml
vary:
  organization.kind: [lateral, hierarchical, central]
  network.delay: [1, 20, 40, 80, 160]
seeds: 30
