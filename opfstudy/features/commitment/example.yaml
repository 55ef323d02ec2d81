# The first unit cannot give as little as 5 MW, so it stops, and must then stay off for the third hour too.
# 1100 + 150 + 1800 for the power, and 50 for the dear unit's start.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [10, 200], cost: {constant: 500, linear: 10}, commitment: {min_down_h: 2}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}, commitment: {initial_h: -1, startup_cost: 50}}
demand: {profile: [0.6, 0.05, 0.6]}
formulation: dc
scenario: economic
expect: [{quantity: cost, value: 3100, tolerance: 0.01}]
