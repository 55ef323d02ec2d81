# Expansion planning: which circuits to build for this demand. Bus 6 has the cheapest unit, and no branch yet.
case: literature/garver
formulation: dc           # with a proof; ac searches from the DC plans
generators:               # with no costs at all, only the investment counts
  - {id: 1, cost: {linear: 60}}
  - {id: 3, cost: {linear: 45}}
  - {id: 6, cost: {linear: 20}}
demand: {profile: [1, 0.7]}   # the plan must serve every period

scenario:
  kind: expansion
  hours: 8760             # of operation at the mean hourly cost, weighed against the investment
  candidates:             # or the path of a CSV file; an investment is that of one circuit, here for one year
    - {between: [2, 6], x_pu: 0.3, max_mw: 100, investment: 9e6, circuits: 4}
    - {between: [4, 6], x_pu: 0.3, max_mw: 100, investment: 9e6, circuits: 4}
    - {between: [3, 5], x_pu: 0.2, max_mw: 100, investment: 6e6, circuits: 2}
    - {between: [2, 3], x_pu: 0.2, max_mw: 100, investment: 6e6}
  # outages: {every: branch}   # N-1: after each outage, of new circuits too, some dispatch must serve all load
  # max_circuits: 8

# expect:
#   - {quantity: investment, max: 8e7}
