name: hooked
airfoil: naca4409
flow: {reynolds: 1e5}
points:
  - {cl: 1.0}
constraints:
  thickness: {min: 0.08}
optimizer: {iterations: 100}
solver: {name: neuralfoil}
