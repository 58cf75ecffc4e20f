# From cruise to climb: nowhere more drag than today's section, and its stall, moment and spar kept.
name: light-aircraft
airfoil: naca2415
flow: {reynolds: 4e6}
points:
  - cl: {from: 0.2, to: 0.8}
    limits: {cd: {max: start}, cm: {min: start - 0.01}}
  - {cl: max, goal: none, reynolds: 2.5e6, limits: {cl: {min: start - 0.05}}}
constraints:
  thickness: {min: start, max: start + 5%}
  thickness_at: [{x: 0.7, min: start - 10%}]
