# A hand-launched mapping drone, from its loiter to its dash. Run it with `airfoil-opt wing`.
name: mapping-drone
mass: 4.2kg
speed: {from: 13, to: 21}   # m/s
other_drag: 0.011           # CD of the fuselage and the tail, on the wing's area
tip_margin: 0.05            # so that it drops its nose at the stall, and not a wing
stations:                   # the right half, from the root to the tip
  - {y: 0, chord: 270mm, airfoil: naca3413}
  - {y: 1.1, x: 25mm, z: 60mm, chord: 180mm, twist: -1.5, airfoil: naca3411}
ribs: {spacing: 100mm}
