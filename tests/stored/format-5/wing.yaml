name: format-5
mass: 4kg
altitude: 500
speed: {from: 50km/h, to: 35kt}
other_drag: 0.01
tip_margin: 0.03
stations:
  - {y: 0, chord: 280mm, airfoil: naca3413}
  - {y: 1.1, x: 0.03, z: 0.05, chord: 7.5in, twist: -1, airfoil: naca2411, constraints: {camber: {max: 4%}}}
ribs: {spacing: 0.4}
flow: {n_crit: 8}
keep: {polar: false, rough: false, turbulent: false}
shape: {control_points: 13}
optimizer: {iterations: 30, agents: 10}
solver: {name: neuralfoil}
