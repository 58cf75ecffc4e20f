format: 1
name: station 1
airfoil: initial.dat
level: true
shape: {control_points: 13, trailing_edge_gap: 0.0027499, symmetric: false, smoothness: 1.0}
flow:
  reynolds_sqrt_cl: 222309.0
  mach: 0.0
  n_crit: 8.0
  transition: {upper: 1.0, lower: 1.0}
keep: {stall: 0.02, structure: 0.1}
points:
- cl: {from: 0.46, to: 0.74, steps: 4}
  weight: 1.0
  goal: drag
  limits:
    cd: {max: start}
    cm: {min: start - 0.005}
- name: angle
  cl: 0.6
  weight: 0.0
  goal: none
  limits:
    alpha: {min: start - 0.2, max: start + 0.2}
constraints:
  thickness_at: []
  reversals: {max: 1}
  penalty: 1.0
  thickness: {min: start, max: start + 2%}
  leading_edge_radius: {min: 0.004}
  trailing_edge_angle: {min: 4.0, max: 25.0}
  trailing_edge_hook: {max: 5.0}
  trailing_edge_wedge: {min: 4.0}
optimizer: {method: hybrid, agents: 10, iterations: 30, solves: 800, runs: 1, seed: 0, lift_margin: 0.04}
solver: {name: neuralfoil, screening: true}
