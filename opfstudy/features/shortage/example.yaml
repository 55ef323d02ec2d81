# The line takes 50 MW, and more at 10 for each MW. So the first unit gives 40 MW and then all its 70, for 1100 + 200.
# The second is dearer than lost load, so 30 MW are not served, for 3000.
buses: [{bus: 1}, {bus: 2, load_mw: 100}]
branches: [{between: [1, 2], x_pu: 0.1, max_mw: 50}]
generators:
  - {bus: 1, p_mw: [0, 70], cost: {linear: 10}}
  - {bus: 2, p_mw: [0, 55], cost: {linear: 300}}
demand: {profile: [0.4, 1]}
shortage: {load_price: 100, overload_price: 10}
scenario: economic
expect: [{quantity: objective, value: 4300, tolerance: 0.01}]
