title: A small version of Table 6.1
case: alrashidi2007/case30_unrated
scenario: economic
solver:
  name: pso
  particles: 10
  iterations: 30
  inertia: [0.9, 0.4]
  acceleration: 1.0
  max_velocity_pu: 1.0
  at_limits: restore
  trials: 10
sweep:
  rows:   # one setting at a time
    - {solver.acceleration: 0.25}
    - {solver.acceleration: 1.0}
    - {solver.acceleration: 2.5}
    - {solver.particles: 5}
    - {solver.particles: 30}
    - {solver.max_velocity_pu: 0.01}
    - {solver.max_velocity_pu: 0.1}
