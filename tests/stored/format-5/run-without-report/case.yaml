format: 1
name: format-5
airfoil: initial.dat
shape: {control_points: 21, trailing_edge_gap: 0.0025314, symmetric: false, smoothness: 1.0}
flow:
  reynolds: 800000.0
  mach: 0.0
  n_crit: 9.0
  transition: {upper: 1.0, lower: 1.0}
keep: {moment: 0.02, structure: 0.15}
points:
- cl: 0.5
  weight: 1.0
  goal: drag
  limits:
    alpha: {max: start + 1}
constraints:
  thickness_at: []
  reversals: {max: 1}
  penalty: 1.0
  thickness: {min: start}
  camber_position: {max: 0.7}
  leading_edge_radius: {min: 0.004}
  trailing_edge_angle: {min: 4.0, max: 25.0}
  trailing_edge_hook: {max: 5.0}
  trailing_edge_wedge: {min: 4.0}
optimizer: {method: hybrid, agents: 12, iterations: 60, solves: 2000, runs: 1, seed: 0, lift_margin: 0.04}
solver: {name: neuralfoil, screening: true}
