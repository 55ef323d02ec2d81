title: Planning the ties of three areas
notes:
  - "Adjusted: the printed voltage floor of 0.98 is lowered in steps of 0.01 until a plan is found, which is at 0.95."
case: pourakbari2015/three_area
scenario:   # section 6.3.2; the tie of Table 24 stands in
  kind: tie-line-planning
  power_factor: 0.8
  starts: 5
  count: {"1": 3, "2": 5, "3": 10}
  tie: {r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100, investment: 1e6}
  max_circuits: 8
  min_voltage_pu: 0.95
  loadings:
    - {name: ILP}
    - {name: area 3 at MLP, at_maximum: "3"}
    - {name: MLP, at_maximum: all}
solver: ipopt   # with no time limit, so the plan does not depend on the machine's speed
