# Over the two hours, a MW of wind gives 1.25 MWh up to 100 MW, which saves 62.5, and then 0.25 MWh, which saves 12.5.
# It costs 30, so 100 MW are built, for 3000. The other unit gives 75 MWh, for 3750.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {id: wind, bus: 1, cost: {linear: 0}, availability: [1, 0.25], build: {investment_per_mw: 30}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 50}}
demand: {profile: [1, 1]}
scenario: {kind: expansion, hours: 2}
expect: [{quantity: objective, value: 6750, tolerance: 0.01}, {of: built, id: wind, quantity: mw, value: 100}]
