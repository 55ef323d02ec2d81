# Dispatch on one power balance by particle swarm, beside the exact result.
generators:                     # or `case: ieee30`, with any formulation
  - {p_mw: [10, 85], cost: {quadratic: 0.008, linear: 7.0, constant: 200}}
  - {p_mw: [10, 80], cost: {quadratic: 0.009, linear: 6.3, constant: 180}}
  - {p_mw: [10, 70], cost: {quadratic: 0.007, linear: 6.8, constant: 140}}
demand: {total_mw: 150}
formulation: balance
loss_formula:                   # P'BP in MW; also b0 and b00, or the path of a CSV file
  b:
    - [2e-4, 1e-4, 0]
    - [1e-4, 2e-4, 0]
    - [0, 0, 2e-4]
scenario: economic
solver:
  name: pso
  particles: 20
  iterations: 60
  trials: 10
  seed: 1
#   inertia: [0.9, 0.4]
#   acceleration: 1.25
#   max_velocity_pu: 0.1
#   at_limits: restore           # or clamp, or restore-each
#   polish: true
