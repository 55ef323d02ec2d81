title: Two areas with tie 3-9, solved area by area to 1e-4
notes:
  - "The thesis's conventions: each area keeps an angle reference even when tied, and idle units report no constants."
conventions: {references: area, idle_constants: false}
case: pourakbari2015/two_area
scenario: economic
solver: {name: area-by-area, precision: 1e-4}
ties:
  - {between: [3, 9], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021}
