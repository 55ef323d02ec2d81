title: MOPCC on 14 buses
case: pourakbari2015/ieee14
scenario:
  kind: compromise
  method: mopcc
  # 0.47/0.53, as printed
  k: 0.886792
generators:
  - {bus: 2, capability: {s_mva: 35}, origin: printed in section 6.1.1.1}
areas:   # the emission regions of Table 1, so that each has its totals
  - {name: "1", buses: [1, 2]}
  - {name: "2", buses: [3-14]}
