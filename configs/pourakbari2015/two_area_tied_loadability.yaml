title: Maximum loadability of two areas with the thesis's five ties
notes:
  - "The thesis's conventions: each area keeps an angle reference even when tied, and idle units report no constants."
conventions: {references: area, idle_constants: false}
case: pourakbari2015/two_area_planning
scenario: {kind: loadability, power_factor: 0.8, starts: 100}
ties:
  - {between: [1, 9], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [1, 10], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [2, 8], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [3, 9], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [5, 10], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
limits:
  voltage_pu: [0.99, 1.03]
