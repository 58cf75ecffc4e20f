# An airfoil-opt case. Only `airfoil` and `points` are required.
# Lengths are in chords (12 % is 0.12) and angles in degrees.
format: 1

# A NACA code, a name in AeroSandbox's library, or a coordinate file's path from this file.
airfoil: naca2412

flow:
  reynolds: 1e6 # or reynolds_sqrt_cl, for level flight
  mach: 0
  n_crit: 9 # lower in turbulent air or water
  # transition: {upper: 0.1, lower: 0.1} # trips, as x/c

# Each point has cl or alpha. It may add weight, goal, limits and any key of `flow`.
# Goals: drag (the default), lift_to_drag, sink, lift, or none for a point that only has limits.
points:
  - {cl: 0.3, weight: 2}
  - {cl: 0.6, limits: {cm: {min: -0.1}}}
  # - {alpha: 12, goal: none, limits: {cl: {min: 1.3}}} # keeps lift for landing

constraints:
  thickness: {min: 0.12, max: 0.14}
  # thickness_at: [{x: 0.7, min: 0.06}] # room for a rear spar
  # camber: {max: 0.04}
  # Limits on leading_edge_radius, trailing_edge_angle and reversals are on by default.

# shape:
#   control_points: 13 # 7 to 24
#   trailing_edge_gap: 0.003 # the start's unless given

optimizer:
  method: hybrid # or cmaes, or the paper's plain sca
  seed: 0

solver:
  name: auto # XFoil if it works here, else NeuralFoil; `airfoil-opt doctor` says which
