name: sample
airfoil: naca2412
flow: {reynolds: 5e5, mach: 0.1}
flap: {hinge: 0.8, min: -4, max: 6}
points:
  - cl: {from: 0.4, to: 0.5, steps: 2}
    flap: 0
    limits: {cd: {max: start}, local_mach: {max: 0.5}}
  - {cl: max, goal: none, flap: 0, limits: {cl: {min: start - 0.1}}}
constraints:
  thickness: {min: start - 5%, max: 0.14}
  leading_edge_radius: {min: 0.006}
  trailing_edge_hook: {max: 4}
  trailing_edge_wedge: {min: 5}
optimizer: {agents: 8, iterations: 60}
solver: {name: neuralfoil}
