# Every single outage, ranked by the load that it loses and the cost that it adds.
case: ieee14
limits:               # the case has no ratings of its own
  branches: [{between: [1, 2], max_mva: 160}, {between: [1, 5], max_mva: 130}]
scenario:
  kind: contingency
  mode: redispatch    # or screen (a power flow each), or secure (one dispatch for all)
#   objective: losses
#   outages:          # by default every branch and every unit
#     branches: [{between: [1, 2]}, {between: [2, 3]}]
#     generators: [{bus: 2}]
#     together:
#       - {name: corridor, branches: [{between: [2, 4]}, {between: [2, 5]}]}
