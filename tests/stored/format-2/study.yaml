base: case.yaml
sweep:
  constraints.trailing_edge_hook.max: {from: 2, to: 6, steps: 3}
