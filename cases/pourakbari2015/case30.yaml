title: MATPOWER's case30 with no ratings, the second area of Pourakbari-Kasmaei (2015)
case: pandapower:case30
number_from: 1
conventions: {live_islands: generation}
generators:
  - {bus: 1, vm_pu: free}
limits:
  ratings: none
