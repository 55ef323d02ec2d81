title: Least cost on 30 buses with stepped controls
case: alrashidi2007/case30_stepped
scenario: economic
solver:
  name: pso
  particles: 20
  iterations: 100
  inertia: [0.9, 0.4]
  acceleration: 1.0
  max_velocity_pu: 0.1
  at_limits: restore
  trials: 20
