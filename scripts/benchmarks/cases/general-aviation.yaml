# The duty of NLF(1)-0115. Each bound is that airfoil's own figure, by XFoil.
airfoil: naca2415
flow: {reynolds: 9e6}
flap: {hinge: 0.8}
points:
  - {cl: 0.1, flap: 0, limits: {cm: {min: -0.057}, hinge_moment: {max: 0.00275}}}
  - {cl: 0.35, flap: 0, reynolds: 6e6}
  - {cl: 0.6, flap: 0, reynolds: 4e6}
  - {cl: max, flap: 0, reynolds: 2.6e6, goal: none, limits: {cl: {min: 1.54}}}
  - {cl: max, flap: 0, reynolds: 2.6e6, goal: none, transition: {upper: 0.05, lower: 0.1}, limits: {cl: {min: 1.52}}}
constraints:
  thickness: {min: 0.15, max: 0.152}
