title: Five units, with unit 5 held to the 10 MW that Table A3 prints
notes:
  - "Stand-in data: the fitted loss matrix is used far from the dispatches that it was fitted to."
case: alrashidi2007/five_unit
generators:
  - {id: 5, p_mw: [5, 10]}
scenario:
  kind: compromise
  method: price-penalty
  prices: {emission: 0.25}
  points: 0
  weights:
    - {cost: 1, emission: 0}
    - {cost: 0.9, emission: 0.1}
    - {cost: 0.8, emission: 0.2}
