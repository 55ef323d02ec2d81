# A MW of the new unit costs 50, and saves 40 in each hour that it runs. So 20 MW are built, which run in both hours.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {id: steam, bus: 1, cost: {linear: 10}, build: {investment_per_mw: 50}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 50}}
demand: {profile: [1, 0.2]}
scenario: {kind: expansion, hours: 2}
expect: [{quantity: objective, value: 5400, tolerance: 0.01}, {of: built, id: steam, quantity: mw, value: 20}]
