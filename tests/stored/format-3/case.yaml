name: sample
airfoil: naca0015
flow: {reynolds: 1e6}
flap: {hinge: 0.8, height: 0.3, min: 0, max: 0}
keep: {stall: 0.05, rough: 5%}
points:
  - name: clean
    cl: -0.6
    limits:
      stall_margin: {min: 3}
      hinge_moment: {min: -0.004}
      transition_lower: {min: 0.1}
      transition_upper: {min: 0.2}
  - {alpha: clean - 1, goal: none, limits: {cl: {max: clean - 5%}}}
  - {cl: min, goal: none, limits: {cl: {max: -1}}}
constraints:
  thickness: {min: 0.13}
  bending_inertia: {min: 1e-4}
optimizer: {agents: 8, iterations: 30}
solver: {name: neuralfoil}
