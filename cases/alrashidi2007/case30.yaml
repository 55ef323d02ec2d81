title: MATPOWER's case30 with the NOx curves of AlRashidi (2007), appendix C
notes:
  - "The emission coefficients are per-unit ones applied to MW, as in the thesis, so the figures are not tons."
case: pandapower:case30
number_from: 1
conventions: {live_islands: generation}
generators: case30_units.csv
limits:
  ratings: mva
