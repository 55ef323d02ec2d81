title: Table 6.1 with particles 5
case: alrashidi2007/case30_unrated
scenario: economic
solver:
  name: pso
  particles: 5
  iterations: 30
  inertia: [0.9, 0.4]
  acceleration: 1.0
  max_velocity_pu: 1.0
  at_limits: restore
  trials: 10
