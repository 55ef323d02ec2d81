title: MOPCC on 14 buses without line 2-3
case: pourakbari2015/ieee14
scenario:
  kind: compromise
  method: mopcc
  # 0.26/0.74, as printed
  k: 0.351351
outages:
  branches: [{between: [2, 3]}]
areas:   # the emission regions of Table 1, so that each has its totals
  - {name: "1", buses: [1, 2]}
  - {name: "2", buses: [3-14]}
