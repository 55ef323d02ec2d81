title: Least emission on 30 buses with stepped controls, with particles set to their limits
case: alrashidi2007/case30_stepped
scenario: emission
solver:
  name: pso
  particles: 20
  iterations: 100
  inertia: [0.9, 0.4]
  acceleration: 1.0
  max_velocity_pu: 0.1
  at_limits: clamp
  trials: 20
