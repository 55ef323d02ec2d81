# The cheap unit serves all 100 MW over both lines. In the second hour one is out, and the other carries only 60 MW.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches:
  - {id: a, between: [1, 2], x_pu: 0.1, max_mw: 60}
  - {id: b, between: [1, 2], x_pu: 0.1, max_mw: 60}
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 10}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
demand: {profile: [1, 1]}
outages: {branches: [{id: b, start: 2}]}
scenario: economic
expect: [{quantity: cost, value: 2800, tolerance: 0.01}]
