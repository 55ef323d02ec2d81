title: Nox against so2
case: alrashidi2007/three_pollutants
scenario:
  kind: compromise
  method: weighted
  points: 0
  weights:
    - {nox: 0, so2: 1}
    - {nox: 0.1, so2: 0.9}
    - {nox: 0.2, so2: 0.8}
    - {nox: 0.3, so2: 0.7}
    - {nox: 0.4, so2: 0.6}
    - {nox: 0.5, so2: 0.5}
    - {nox: 0.6, so2: 0.4}
    - {nox: 0.7, so2: 0.3}
    - {nox: 0.8, so2: 0.2}
    - {nox: 0.9, so2: 0.1}
    - {nox: 1, so2: 0}
solver:
  name: pso
  particles: 20
