title: UNBP on 14 buses without line 2-3
notes:
  - "Fitted: the UNBP weight k is 3.8 times the printed one. The thesis's tables need this factor, which its equations lack."
case: pourakbari2015/ieee14
scenario:
  kind: compromise
  method: unbp
  # 0.19/0.81 as printed, and the same times the fitted 3.8
  k: [0.234568, 0.891358]
outages:
  branches: [{between: [2, 3]}]
areas:   # the emission regions of Table 1, so that each has its totals
  - {name: "1", buses: [1, 2]}
  - {name: "2", buses: [3-14]}
