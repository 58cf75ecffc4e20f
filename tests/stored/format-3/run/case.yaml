format: 1
name: sample
airfoil: initial.dat
shape: {control_points: 21, trailing_edge_gap: 0.00315, symmetric: false}
flow:
  reynolds: 1000000.0
  mach: 0.0
  n_crit: 9.0
  transition: {upper: 1.0, lower: 1.0}
flap: {hinge: 0.8, height: 0.3, min: 0.0, max: 0.0}
keep: {stall: 0.05, rough: 0.05}
points:
- name: clean
  cl: -0.6
  weight: 1.0
  goal: drag
  limits:
    stall_margin: {min: 3.0}
    hinge_moment: {min: -0.004}
    transition_upper: {min: 0.2}
    transition_lower: {min: 0.1}
- alpha: clean - 1
  weight: 0.0
  goal: none
  limits:
    cl: {max: clean - 5%}
- cl: min
  weight: 0.0
  goal: none
  limits:
    cl: {max: -1.0}
constraints:
  thickness_at: []
  reversals: {max: 1}
  penalty: 1.0
  thickness: {min: 0.13}
  bending_inertia: {min: 0.0001}
  leading_edge_radius: {min: 0.004}
  trailing_edge_angle: {min: 4.0, max: 25.0}
  trailing_edge_hook: {max: 5.0}
  trailing_edge_wedge: {min: 4.0}
optimizer: {method: hybrid, agents: 8, iterations: 30, runs: 1, seed: 0, lift_margin: 0.04}
solver: {name: neuralfoil, screening: true}
