# Cost against emission over six hours. The two extremes are solved first, and then each compromise.
case: pourakbari2015/ieee14
scenario:
  kind: compromise
  method: unbp        # or mopcc, weighted, price-penalty; pareto gives the whole front, and takes no k
  k: [0.5, 1, 2]      # the weight of emission against cost; or weights: {cost: 0.7, emission: 0.3}

# demand:
#   profile: [0.9, 1.0, 1.1, 1.05]   # one factor per period
#   period_h: 1

# generators:
#   - {bus: 1, ramp_mw: {up: 20, down: 25}, initial_mw: 120}
#   - {bus: 2, capability: {s_mva: 60, xs_pu: 1.0, power_factor: 0.9}}

# limits:
#   emissions:        # per hour, in every period
#     - {name: north, buses: [1, 2], pollutant: nox, max: 0.02}

# outages:
#   branches: [{between: [2, 3]}]
