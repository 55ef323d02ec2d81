title: Least cost of six units, with no losses
case: alrashidi2007/six_unit
scenario: economic
solver:
  name: pso
  particles: 20
  iterations: 800
  inertia: [0.9, 0.4]
  acceleration: 1.25
  max_velocity_pu: 2.0
  at_limits: restore
  trials: 20
