title: Three areas, isolated and with limited ties
case: pourakbari2015/three_area
scenario: {kind: economic, compare_isolated: true}
ties:   # buses and limits from section 6.2.2; the impedance of Table 13 stands in
  - {between: [14, 15], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 40}
  - {between: [41, 45], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [54, 13], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 50}
