title: Two areas, isolated and with tie 3-9, with emission limits
notes:
  - "The thesis's conventions: each area keeps an angle reference even when tied, and idle units report no constants."
conventions: {references: area, idle_constants: false}
case: pourakbari2015/two_area
scenario: {kind: economic, compare_isolated: true}
ties:
  - {between: [3, 9], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021}
limits:   # sections 6.2.1.2-3
  emissions:
    - {area: "1.1", max: 190}
    - {area: "1.2", max: 100}
    - {area: "1", max: 285}
    - {area: "2.1", max: 90}
    - {area: "2.2", max: 170}
    - {area: "2", max: 255}
