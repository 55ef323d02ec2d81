title: UNBP on 30 buses, at the point of Table 7
case: pourakbari2015/ieee30
scenario:
  kind: compromise
  method: unbp
  # the fitted 1.23 times the fitted 5.52
  k: 6.7896
  points: 0
notes:
  - "Fitted: Table 7 does not print k. The UNBP weight of 6.7896 is fitted to its row."
