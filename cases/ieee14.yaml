title: IEEE 14-bus system, as MATPOWER's case14
case: pandapower:case14
number_from: 1
conventions: {live_islands: generation}
generators:
  - {bus: 1, vm_pu: free}
limits:
  ratings: none   # the system has none; pandapower's are placeholders
