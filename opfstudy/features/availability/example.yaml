# The cheap unit has only 50 and 70 MW available, so the dear one gives 10 and 30.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}, availability: [0.25, 0.35]}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
demand: {profile: [0.6, 1]}
scenario: economic
expect: [{quantity: cost, value: 2400, tolerance: 0.01}]
