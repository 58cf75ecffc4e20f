# What thickness costs in drag, as a trade-off front: `airfoil-opt batch cases/thickness-sweep.yaml`.
base: cruise.yaml
sweep:
  airfoil: [naca0021] # thicker than every design, so that each is a gain when dirty too
  keep: [[stall]]
  constraints.thickness.min: {from: 0.08, to: 0.16, steps: 9}
  constraints.thickness.max: [0.25] # lifts the base's limit out of the way
