# A symmetric fin with room for a rudder hinge, and lift in hand for a sideslip.
name: tail
airfoil: naca0009
shape: {symmetric: true}
flow: {reynolds: 5e5}
keep: [stall]
points:
  - {cl: 0, weight: 2}
  - cl: 0.2
constraints:
  thickness: {min: 0.09, max: 0.1}
  thickness_at: [{x: 0.7, min: 0.045}]
