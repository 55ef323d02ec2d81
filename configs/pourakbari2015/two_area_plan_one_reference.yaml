title: Planning the ties of two areas, with one angle reference
case: pourakbari2015/two_area_planning
scenario:
  kind: tie-line-planning
  power_factor: 0.8
  tie: {r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100, investment: 1e6}
  min_voltage_pu: 0.99
  max_circuits: 5
