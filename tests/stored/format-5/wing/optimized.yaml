format: 1
name: format-5 optimized
mass: 4.0
altitude: 500.0
speed: {from: 13.888888889, to: 18.005555556}
other_drag: 0.01
tip_margin: 0.03
ribs: {spacing: 0.4}
flow: {n_crit: 8.0}
shape: {control_points: 13}
optimizer: {agents: 10, iterations: 30}
solver: {name: neuralfoil}
keep: {polar: 'false', rough: 'false', turbulent: 'false'}
stations:
- {y: 0.0, chord: 0.28, airfoil: station-1.dat, twist: 0.0}
- y: 1.1
  x: 0.03
  z: 0.05
  chord: 0.1905
  twist: -1.6
  airfoil: station-2.dat
  constraints:
    camber: {max: 0.04}
