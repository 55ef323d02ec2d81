title: MOPCC on 14 buses without the unit at bus 3
case: pourakbari2015/ieee14
scenario:
  kind: compromise
  method: mopcc
  # 0.42/0.58, as printed
  k: 0.724138
outages:
  generators: [{bus: 3}]
limits:
  emissions:   # printed in section 6.1.1.2
    - {name: region 1, buses: [1, 2], max: 0.26}
    - {name: region 2, buses: [3-14], max: 0.10}
    - {name: system, max: 0.35}
areas:   # the emission regions of Table 1, so that each has its totals
  - {name: "1", buses: [1, 2]}
  - {name: "2", buses: [3-14]}
