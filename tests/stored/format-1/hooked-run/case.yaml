format: 1
name: hooked
airfoil: initial.dat
shape: {control_points: 13, trailing_edge_gap: 0.001903, symmetric: false}
flow:
  reynolds: 100000.0
  mach: 0.0
  n_crit: 9.0
  transition: {upper: 1.0, lower: 1.0}
points:
- cl: 1.0
  weight: 1.0
  goal: drag
  limits: {}
constraints:
  thickness: {min: 0.08}
  thickness_at: []
  nose_radius: {min: 0.004}
  tail_angle: {min: 4.0, max: 25.0}
  reversals: {max: 1}
  penalty: 1.0
optimizer: {method: hybrid, agents: 30, iterations: 100, runs: 1, seed: 0, lift_margin: 0.04}
solver: {name: neuralfoil, screening: true}
