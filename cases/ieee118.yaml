title: IEEE 118-bus system, as MATPOWER's case118
case: pandapower:case118
number_from: 1
conventions: {live_islands: generation}
branches:   # pandapower's copy holds these as transformers, which turns the sign of their charging
  - {between: [65, 68], r_pu: 0.00138, x_pu: 0.016, b_pu: 0.638}
  - {between: [68, 81], r_pu: 0.00175, x_pu: 0.0202, b_pu: 0.808}
  - {between: [86, 87], r_pu: 0.02828, x_pu: 0.2074, b_pu: 0.0445}
  - {between: [68, 116], r_pu: 0.00034, x_pu: 0.00405, b_pu: 0.164}
generators:
  - {bus: 69, vm_pu: free}
limits:
  ratings: none   # the system has none; pandapower's are placeholders
