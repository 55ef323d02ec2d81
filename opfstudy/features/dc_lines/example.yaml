# The branch carries 20 MW, and the DC line delivers 90 % of what it is sent, less 1 MW. In the first hour it is sent
# 41 / 0.9 MW for the missing 40. In the second it is sent its 50 MW and delivers 44, so the dear unit gives 36.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1, max_mw: 20}]
generators:
  - {bus: 1, p_mw: [0, 200], cost: {linear: 9}}
  - {bus: 2, p_mw: [0, 200], cost: {linear: 30}}
dc_lines: [{between: [1, 2], p_mw: [-50, 50], loss_mw: 1, loss_percent: 10}]
demand: {profile: [0.6, 1]}
scenario: economic
expect: [{quantity: cost, value: 2300, tolerance: 0.01}]
