title: MOPCC on 30 buses, at the point of Table 7
case: pourakbari2015/ieee30
scenario:
  kind: compromise
  method: mopcc
  # fitted
  k: 0.77
  points: 0
notes:
  - "Fitted: Table 7 does not print k. The MOPCC weight of 0.77 is fitted to its row."
