# The outer blade of a wind turbine: best L/D when clean, and lift that survives a dirty nose.
name: wind-turbine
airfoil: naca4418
shape: {trailing_edge_gap: 0.004}
flow: {reynolds: 3e6, mach: 0.2}
points:
  - {alpha: 5, goal: lift_to_drag, weight: 2}
  - {alpha: 5, goal: lift_to_drag, transition: {upper: 0.05, lower: 0.1}}
  - {alpha: 10, goal: none, transition: {upper: 0.05, lower: 0.1}, limits: {cl: {min: 1.4}}}
constraints:
  thickness: {min: 0.18, max: 0.19}
  thickness_position: {min: 0.25, max: 0.4}
  thickness_at: [{x: 0.15, min: 0.13}, {x: 0.6, min: 0.12}]
  camber: {max: 0.05}
  leading_edge_radius: {min: 0.015}
