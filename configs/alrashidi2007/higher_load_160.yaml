title: Six units at 453.44 MW, weighted with h = 3000
notes:
  - "Inferred data: the thesis states no h here, and 3000 fits the rows of Table 5.9 best."
case: alrashidi2007/six_unit
demand: {scale: 1.6}
scenario:
  kind: compromise
  method: price-penalty
  prices: {emission: 3000}
  points: 0
  weights:
    - {cost: 1, emission: 0}
    - {cost: 0.9, emission: 0.1}
    - {cost: 0.8, emission: 0.2}
    - {cost: 0.7, emission: 0.3}
    - {cost: 0.6, emission: 0.4}
    - {cost: 0.5, emission: 0.5}
    - {cost: 0.4, emission: 0.6}
    - {cost: 0.3, emission: 0.7}
    - {cost: 0.2, emission: 0.8}
    - {cost: 0.1, emission: 0.9}
    - {cost: 0, emission: 1}
solver:
  name: pso
  particles: 20
