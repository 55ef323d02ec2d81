# The cheap unit is rated at 50 MVA, so the dear one gives 10 and 50 MW.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}, capability: {s_mva: 50}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
demand: {profile: [0.6, 1]}
scenario: economic
expect: [{quantity: cost, value: 2800, tolerance: 0.01}]
