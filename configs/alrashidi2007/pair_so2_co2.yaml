title: So2 against co2
case: alrashidi2007/three_pollutants
scenario:
  kind: compromise
  method: weighted
  points: 0
  weights:
    - {so2: 0, co2: 1}
    - {so2: 0.1, co2: 0.9}
    - {so2: 0.2, co2: 0.8}
    - {so2: 0.3, co2: 0.7}
    - {so2: 0.4, co2: 0.6}
    - {so2: 0.5, co2: 0.5}
    - {so2: 0.6, co2: 0.4}
    - {so2: 0.7, co2: 0.3}
    - {so2: 0.8, co2: 0.2}
    - {so2: 0.9, co2: 0.1}
    - {so2: 1, co2: 0}
solver:
  name: pso
  particles: 20
