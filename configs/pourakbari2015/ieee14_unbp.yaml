title: UNBP on 14 buses
notes:
  - "Fitted: the UNBP weight k is 3.8 times the printed one. The thesis's tables need this factor, which its equations lack."
case: pourakbari2015/ieee14
scenario:
  kind: compromise
  method: unbp
  # 0.22/0.78 as printed, and the same times the fitted 3.8
  k: [0.282051, 1.07179]
generators:
  - {bus: 2, capability: {s_mva: 35}, origin: printed in section 6.1.1.1}
areas:   # the emission regions of Table 1, so that each has its totals
  - {name: "1", buses: [1, 2]}
  - {name: "2", buses: [3-14]}
