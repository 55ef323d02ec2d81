title: Table 5.1 with acceleration 0.5
case: alrashidi2007/six_unit
scenario: economic
solver:
  name: pso
  particles: 10
  iterations: 800
  inertia: [0.9, 0.4]
  acceleration: 0.5
  max_velocity_pu: 1.0
  at_limits: restore
  trials: 10
