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
