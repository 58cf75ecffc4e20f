# The outer blade of a large wind turbine, posed as Sandia posed its offshore airfoils: the best L/D when
# clean, and most of its lift, L/D and margin to the stall still there when the leading edge is dirty.
name: wind-turbine
airfoil: naca2421
shape: {trailing_edge_gap: 0.003}
flow: {reynolds: 10e6}
points:
  - {name: clean, cl: 1.4, goal: lift_to_drag, limits: {stall_margin: {min: 4}}}
  - name: dirty
    alpha: clean # the blade stands at the same angle
    n_crit: 3
    transition: {upper: 0.05, lower: 0.05}
    goal: none
    limits: {lift_to_drag: {min: 112}, cl: {min: clean - 10%}, stall_margin: {min: 4}}
  - {name: lull, alpha: clean - 1, goal: none, limits: {lift_to_drag: {min: clean - 15%}}}
  - {name: gust, alpha: clean + 1, goal: none, limits: {lift_to_drag: {min: clean - 15%}}}
constraints:
  thickness: {min: 0.21, max: 0.215}
  thickness_position: {min: 0.275}
  area: {min: 0.115}
  bending_inertia: {min: 2.75e-4}
  leading_edge_radius: {min: 0.015}
