# The cheap unit gives 80 MW at most. In the first hour its spare 20 MW charge the battery to 16 MWh, which give 12 MW in
# the second. The dear unit gives the other 8 MW, so the cost is 10 x 160 + 30 x 8.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1}]
generators:
  - {bus: 1, p_mw: [0, 80], cost: {linear: 10}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
storage:
  - {bus: 2, power_mw: 30, energy_mwh: 50, charge_efficiency: 0.8, discharge_efficiency: 0.75, initial_mwh: 0}
demand: {profile: [0.6, 1]}
scenario: economic
expect: [{quantity: cost, value: 1840, tolerance: 0.01}]
