title: UNBP on 14 buses, from the least weight to the greatest
notes:
  - "Fitted: the UNBP weight k is 3.8 times the printed one. The thesis's tables need this factor, which its equations lack."
case: pourakbari2015/ieee14
scenario:
  kind: compromise
  method: unbp
  # the fitted 3.8 times w/(1 - w), for w = 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.51, 0.7, 0.9 and 0.99
  k: [0.0383838, 0.2, 0.422222, 0.95, 1.62857, 2.53333, 3.9551, 8.86667, 34.2, 376.2]
  points: 0
generators:
  - {bus: 2, capability: {s_mva: 35}, origin: printed in section 6.1.1.1}
