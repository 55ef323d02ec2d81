# Least fuel cost. Only `case` and `scenario` are needed; take the # off whatever else you want.
case: ieee30          # or pandapower:case39, pglib:case118_ieee, or a .m, .json or .yaml file
scenario: economic
solver: auto          # or {name: ipopt, time_limit_s: 60, starts: 5, seed: 1}

# generators:         # any list of rows may also be the path of a CSV file
#   - bus: 2
#     p_mw: [20, 80]
#     cost: {quadratic: 0.0175, linear: 1.75, constant: 0}   # per hour, with P in MW

# demand:
#   scale: 1.1

# limits:
#   voltage_pu: [0.95, 1.05]
#   branches:
#     - {between: [1, 2], max_mva: 130}

# expect:             # a miss gives exit status 1
#   - {quantity: cost, max: 10000}
