title: Cost against so2
case: alrashidi2007/three_pollutants
scenario:
  kind: compromise
  method: weighted
  points: 0
  weights:
    - {cost: 0, so2: 1}
    - {cost: 0.1, so2: 0.9}
    - {cost: 0.2, so2: 0.8}
    - {cost: 0.3, so2: 0.7}
    - {cost: 0.4, so2: 0.6}
    - {cost: 0.5, so2: 0.5}
    - {cost: 0.6, so2: 0.4}
    - {cost: 0.7, so2: 0.3}
    - {cost: 0.8, so2: 0.2}
    - {cost: 0.9, so2: 0.1}
    - {cost: 1, so2: 0}
solver:
  name: pso
  particles: 20
