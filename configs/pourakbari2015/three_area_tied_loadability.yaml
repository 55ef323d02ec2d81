title: Maximum loadability of three areas with the thesis's six ties
case: pourakbari2015/three_area
scenario: {kind: loadability, power_factor: 0.8, starts: 2}
ties:   # section 6.3.2; the tie of Table 24 stands in
  - {between: [2, 33], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [2, 46], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [16, 156], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [27, 147], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [39, 116], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
  - {between: [41, 150], r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100}
