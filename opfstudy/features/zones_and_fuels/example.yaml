# The cheap unit stops at 50 MW, below its zone, so the dear one gives 10 and 50.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}, prohibited_mw: [[50, 120]]}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
demand: {profile: [0.6, 1]}
scenario: economic
expect: [{quantity: cost, value: 2800, tolerance: 0.01}]
