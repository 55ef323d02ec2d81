title: MOPCC on 14 buses, from the least weight to the greatest
case: pourakbari2015/ieee14
scenario:
  kind: compromise
  method: mopcc
  # w/(1 - w) for w = 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.51, 0.7, 0.9 and 0.99
  k: [0.010101, 0.0526316, 0.111111, 0.25, 0.428571, 0.666667, 1.04082, 2.33333, 9, 99]
  points: 0
generators:
  - {bus: 2, capability: {s_mva: 35}, origin: printed in section 6.1.1.1}
