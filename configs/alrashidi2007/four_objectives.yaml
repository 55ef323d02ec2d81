title: Cost, NOx, SO2 and CO2, each alone and all at once
case: alrashidi2007/three_pollutants
scenario:
  kind: compromise
  method: weighted
  weights:
    - {cost: 25, nox: 25, so2: 25, co2: 25}
    - {cost: 40, nox: 30, so2: 20, co2: 10}
    - {cost: 60, nox: 20, so2: 10, co2: 10}
solver:
  name: pso
  particles: 20
