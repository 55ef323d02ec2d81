title: IEEE 30-bus system, as MATPOWER's case_ieee30
case: pandapower:case_ieee30
number_from: 1
conventions: {live_islands: generation}
generators:   # pandapower's copy has these reactive limits mirrored
  - {bus: 1, q_mvar: [0, 10], vm_pu: free}
  - {bus: 2, q_mvar: [-40, 50]}
  - {bus: 5, q_mvar: [-40, 40]}
  - {bus: 8, q_mvar: [-10, 40]}
  - {bus: 11, q_mvar: [-6, 24]}
  - {bus: 13, q_mvar: [-6, 24]}
limits:
  ratings: none   # the system has none; pandapower's are placeholders
