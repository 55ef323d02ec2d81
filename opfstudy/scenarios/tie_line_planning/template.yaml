# Which ties to build between areas for their maximum load, and which to close at other loadings.
case: pourakbari2015/two_area_planning
scenario:
  kind: tie-line-planning
  power_factor: 0.8
  candidate_buses: [1, 3, 8, 10]   # by default, each area's strongest and weakest
  tie: {r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100, investment: 1e6}
  hours: 1            # of fuel at maximum load, weighed against the investment
  max_circuits: 4
  min_voltage_pu: 0.99
  loadings:
    - {name: initial}
    - {name: peak in area 1, at_maximum: "1"}
solver: {time_limit_s: 60}   # for each run

# expect:
#   - {run: plan, quantity: circuits, max: 2}
