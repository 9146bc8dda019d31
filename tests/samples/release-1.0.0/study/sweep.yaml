dvmt: 1
environment: square.yaml
vary: {organization.kind: [lateral, hierarchical]}
seeds: 3
