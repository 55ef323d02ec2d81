title: Cost against nox
case: alrashidi2007/three_pollutants
scenario:
  kind: compromise
  method: weighted
  points: 0
  weights:
    - {cost: 0, nox: 1}
    - {cost: 0.1, nox: 0.9}
    - {cost: 0.2, nox: 0.8}
    - {cost: 0.3, nox: 0.7}
    - {cost: 0.4, nox: 0.6}
    - {cost: 0.5, nox: 0.5}
    - {cost: 0.6, nox: 0.4}
    - {cost: 0.7, nox: 0.3}
    - {cost: 0.8, nox: 0.2}
    - {cost: 0.9, nox: 0.1}
    - {cost: 1, nox: 0}
solver:
  name: pso
  particles: 20
