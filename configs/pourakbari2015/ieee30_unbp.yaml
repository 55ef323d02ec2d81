title: UNBP on 30 buses, with the fitted factor on k
notes:
  - "Fitted: the UNBP weight k is 5.52 times the printed one. The thesis's tables need this factor, which its equations lack."
case: pourakbari2015/ieee30
scenario:
  kind: compromise
  method: unbp
  # the fitted 5.52 times w/(1 - w), for w = 0.1 to 0.9
  k: [0.613333, 1.38, 2.36571, 3.68, 5.52, 8.28, 12.88, 22.08, 49.68]
  spacing: length
