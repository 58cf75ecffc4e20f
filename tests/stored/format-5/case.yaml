name: format-5
airfoil: naca2412
flow: {reynolds: 8e5}
keep: {moment: 0.02, structure: 15%}
points:
  - {cl: 0.5, limits: {alpha: {max: start + 1}}}
constraints:
  thickness: {min: start}
  camber_position: {max: 0.7}
optimizer: {iterations: 60, agents: 12}
solver: {name: neuralfoil}
