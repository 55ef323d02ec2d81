# For 20 MW the first unit would cost 700 and the second 600, so the first stops after one hour.
# That makes 1100 + 600 + 600 for the power, and 50 for the second unit's start.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [10, 200], cost: {constant: 500, linear: 10}, commitment: {min_down_h: 2}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}, commitment: {initial_h: -1, startup_cost: 50}}
demand: {profile: [0.6, 0.2, 0.2]}
formulation: dc
scenario: economic
expect: [{quantity: cost, value: 2350, tolerance: 0.01}]
