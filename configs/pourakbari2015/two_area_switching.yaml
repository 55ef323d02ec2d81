title: Switching the five ties that the thesis builds
notes:
  - "The thesis's conventions: each area keeps an angle reference even when tied, and idle units report no constants."
  - "Inferred: the printed figures need a voltage floor of 1.00 at the initial load, and 0.97 there with all ties."
conventions: {references: area, idle_constants: false}
case: pourakbari2015/two_area_planning
scenario:
  kind: tie-line-planning
  power_factor: 0.8
  tie: {r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100, investment: 1e6}
  min_voltage_pu: 0.99
  plan:
    - {between: [1, 9]}
    - {between: [1, 10]}
    - {between: [2, 8]}
    - {between: [3, 9]}
    - {between: [5, 10]}
  loadings:
    - {name: ILP, min_voltage_pu: 1.0}
    - {name: MLP, at_maximum: all}
    - {name: area 1 at MLP, at_maximum: "1"}
    - {name: ILP all ties, min_voltage_pu: 0.97, switching: false}
