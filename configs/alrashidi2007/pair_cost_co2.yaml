title: Cost against co2
case: alrashidi2007/three_pollutants
scenario:
  kind: compromise
  method: weighted
  points: 0
  weights:
    - {cost: 0, co2: 1}
    - {cost: 0.1, co2: 0.9}
    - {cost: 0.2, co2: 0.8}
    - {cost: 0.3, co2: 0.7}
    - {cost: 0.4, co2: 0.6}
    - {cost: 0.5, co2: 0.5}
    - {cost: 0.6, co2: 0.4}
    - {cost: 0.7, co2: 0.3}
    - {cost: 0.8, co2: 0.2}
    - {cost: 0.9, co2: 0.1}
    - {cost: 1, co2: 0}
solver:
  name: pso
  particles: 20
