title: MOPCC on 30 buses
case: pourakbari2015/ieee30
scenario:
  kind: compromise
  method: mopcc
  # w/(1 - w) for w = 0.1 to 0.9
  k: [0.111111, 0.25, 0.428571, 0.666667, 1, 1.5, 2.33333, 4, 9]
  spacing: length
