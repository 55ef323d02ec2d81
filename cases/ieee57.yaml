title: IEEE 57-bus system, as MATPOWER's case57
case: pandapower:case57
number_from: 1
conventions: {live_islands: generation}
generators:
  - {bus: 1, vm_pu: free}
limits:
  ratings: none   # the system has none; pandapower's are placeholders
