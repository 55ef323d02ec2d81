title: UNBP on 118 buses without limits
case: pourakbari2015/ieee118
scenario:
  kind: compromise
  method: unbp
  # w/(1 - w) for w = 0.05, 0.25, 0.5, 0.75 and 0.95
  k: [0.0526316, 0.333333, 1, 3, 19]
  points: 0
