format: 1
name: improve NACA 4415
airfoil: initial.dat
shape: {control_points: 26, trailing_edge_gap: 0.0031848, symmetric: false}
flow:
  reynolds: 1000000.0
  mach: 0.0
  n_crit: 9.0
  transition: {upper: 1.0, lower: 1.0}
keep: {stall: 0.02, rough: 0.02, turbulent: 0.01}
points:
- cl: {from: 0.5, to: 0.7, steps: 3}
  weight: 1.0
  goal: drag
  limits:
    cd: {max: start}
    cm: {min: start - 0.005}
- cl: max
  weight: 0.0
  goal: none
  limits: {}
constraints:
  thickness_at: []
  reversals: {max: start}
  penalty: 1.0
  thickness: {min: start, max: start + 2%}
  leading_edge_radius: {min: 0.004}
  trailing_edge_angle: {min: 4.0, max: 25.0}
  trailing_edge_hook: {max: 5.0}
  trailing_edge_wedge: {min: 4.0}
optimizer: {method: hybrid, agents: 30, iterations: 30, runs: 1, seed: 0, lift_margin: 0.04}
solver: {name: neuralfoil, screening: true}
