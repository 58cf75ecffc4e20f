# What thickness costs in drag, as a trade-off front: `airfoil-opt batch cases/thickness-sweep.yaml`.
base: cruise.yaml
sweep:
  constraints.thickness.min: {from: 0.08, to: 0.19, steps: 12}
  constraints.thickness.max: [0.25] # lifts the base's limit out of the way
