# Which organization outlives the loss of a node? Node 11 covers a stretch of both vehicles' paths, which they
# reach at about tick 100. It fails never, before they come, while they pass, or after they have gone.
dvmt: 1
environment: patrol.yaml
vary:
  organization.kind: [lateral, hierarchical, central]
  failures:
    - []
    - [{node: 11, at: 0}]
    - [{node: 11, at: 120}]
    - [{node: 11, at: 180}]
seeds: 30
