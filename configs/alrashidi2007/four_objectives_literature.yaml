title: The same with the loss matrix of the literature
notes:
  - "Inferred data: the NR column has the loss matrix of Dhillon and Kothari (2000)."
emission_unit: kg
generators: ../../cases/alrashidi2007/three_pollutants.csv
loss_formula: ../../cases/alrashidi2007/three_pollutants_losses_literature.csv
demand: {total_mw: 1800}
scenario:
  kind: compromise
  method: weighted
  weights:
    - {cost: 25, nox: 25, so2: 25, co2: 25}
    - {cost: 40, nox: 30, so2: 20, co2: 10}
    - {cost: 60, nox: 20, so2: 10, co2: 10}
