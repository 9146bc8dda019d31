# E1 with the plug-in, once it is built in build/. The nodes have no use for groups, so that level is left out.
extends: ../../environments/e1.yaml
name: shortcut
plugins: [build/libshortcut.so]
planner:
  weights: {vl: 0.2, vt: 0.5}
  rating_policy: oldest-first
