title: Two areas, isolated and with tie 4-10, with no limits
notes:
  - "The thesis's conventions: each area keeps an angle reference even when tied, and idle units report no constants."
conventions: {references: area, idle_constants: false}
case: pourakbari2015/two_area
scenario: {kind: economic, compare_isolated: true}
ties:
  - {between: [4, 10], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021}
