title: The settings of Table 5.1, with 5 trials each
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
  trials: 5
sweep:
  rows:   # one setting at a time; the velocities are tried on 20 particles
    - {solver.acceleration: 0.1}
    - {solver.acceleration: 0.25}
    - {solver.acceleration: 0.5}
    - {solver.acceleration: 0.75}
    - {solver.acceleration: 1.0}
    - {solver.acceleration: 1.25}
    - {solver.acceleration: 1.5}
    - {solver.acceleration: 1.75}
    - {solver.acceleration: 2.0}
    - {solver.acceleration: 2.5}
    - {solver.particles: 5}
    - {solver.particles: 20}
    - {solver.particles: 30}
    - {solver.particles: 20, solver.max_velocity_pu: 0.01}
    - {solver.particles: 20, solver.max_velocity_pu: 0.1}
    - {solver.particles: 20, solver.max_velocity_pu: 0.25}
    - {solver.particles: 20, solver.max_velocity_pu: 0.5}
    - {solver.particles: 20, solver.max_velocity_pu: 2.0}
    - {solver.particles: 20, solver.max_velocity_pu: 3.0}
