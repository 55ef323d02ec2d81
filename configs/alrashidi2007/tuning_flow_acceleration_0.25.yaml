title: Table 6.1 with acceleration 0.25
case: alrashidi2007/case30_unrated
scenario: economic
solver:
  name: pso
  particles: 10
  iterations: 30
  inertia: [0.9, 0.4]
  acceleration: 0.25
  max_velocity_pu: 1.0
  at_limits: restore
  trials: 10
