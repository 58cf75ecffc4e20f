format: 1
name: sample
airfoil: initial.dat
shape: {control_points: 21, trailing_edge_gap: 0.0025314, symmetric: false}
flow:
  reynolds: 500000.0
  mach: 0.1
  n_crit: 9.0
  transition: {upper: 1.0, lower: 1.0}
flap: {hinge: 0.8, min: -4.0, max: 6.0}
points:
- cl: {from: 0.4, to: 0.5, steps: 2}
  weight: 1.0
  goal: drag
  limits:
    cd: {max: start}
    local_mach: {max: 0.5}
  flap: 0.0
- cl: max
  weight: 0.0
  goal: none
  limits:
    cl: {min: start - 0.1}
    local_mach: {max: 1.0}
  flap: 0.0
constraints:
  thickness: {min: start - 5%, max: 0.14}
  thickness_at: []
  leading_edge_radius: {min: 0.006}
  trailing_edge_angle: {min: 4.0, max: 25.0}
  trailing_edge_hook: {max: 4.0}
  trailing_edge_wedge: {min: 5.0}
  reversals: {max: 1}
  penalty: 1.0
optimizer: {method: hybrid, agents: 8, iterations: 60, runs: 1, seed: 0, lift_margin: 0.04}
solver: {name: neuralfoil, screening: true}
