title: A small version of Table 5.1
case: alrashidi2007/six_unit
scenario: economic
solver:
  name: pso
  particles: 10
  iterations: 800
  inertia: [0.9, 0.4]
  acceleration: 1.25
  max_velocity_pu: 1.0
  at_limits: restore
  trials: 10
sweep:
  rows:   # one setting at a time
    - {solver.acceleration: 0.1}
    - {solver.acceleration: 0.5}
    - {solver.acceleration: 1.25}
    - {solver.acceleration: 2.5}
    - {solver.particles: 5}
    - {solver.particles: 30}
    - {solver.max_velocity_pu: 0.01}
    - {solver.max_velocity_pu: 2.0}
