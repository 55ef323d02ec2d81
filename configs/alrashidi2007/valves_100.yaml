title: Valve points with 100 particles
case: alrashidi2007/case30_valves
scenario: economic
solver:
  name: pso
  particles: 100
  iterations: 100
  inertia: [0.9, 0.4]
  acceleration: 1.0
  max_velocity_pu: 0.1
  at_limits: restore
  trials: 20
  compare: false
