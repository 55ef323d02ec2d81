# The line carries the cheap unit's output P, and the dear unit gives the rest. So P - (load - P) / 2 <= 40, which
# allows 140/3 and 60 MW. The dear unit gives 40/3 and 40.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 15}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
limits:
  interfaces: [{name: west, branches: [{between: [1, 2]}], generators: [{bus: 2, weight: -0.5}], mw: {max: 40}}]
demand: {profile: [0.6, 1]}
scenario: economic
expect: [{quantity: cost, value: 3200, tolerance: 0.01}]
