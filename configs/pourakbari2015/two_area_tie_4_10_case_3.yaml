title: Two areas, isolated and with tie 4-10, with emission and flow limits
notes:
  - "The thesis's conventions: each area keeps an angle reference even when tied, and idle units report no constants."
conventions: {references: area, idle_constants: false}
case: pourakbari2015/two_area
scenario: {kind: economic, compare_isolated: true}
ties:
  - {between: [4, 10], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 60}
limits:   # sections 6.2.1.2-3
  emissions:
    - {area: "1.1", max: 190}
    - {area: "1.2", max: 100}
    - {area: "1", max: 285}
    - {area: "2.1", max: 90}
    - {area: "2.2", max: 170}
    - {area: "2", max: 255}
  branches:
    - {between: [1, 2], max_mw: 29}
    - {between: [7, 9], max_mw: 30}
