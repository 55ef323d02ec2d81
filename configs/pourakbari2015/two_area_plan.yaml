title: Planning the ties of two areas, with the thesis's conventions
notes:
  - "The thesis's conventions: each area keeps an angle reference even when tied, and idle units report no constants."
conventions: {references: area, idle_constants: false}
case: pourakbari2015/two_area_planning
scenario:
  kind: tie-line-planning
  power_factor: 0.8
  tie: {r_pu: 0.00176, x_pu: 0.00798, b_pu: 0.0021, max_mw: 100, investment: 1e6}
  min_voltage_pu: 0.99
  max_circuits: 5
# Bonmin is left out, because what it finds in its few seconds depends on the machine. Without it the default width
# stops at a dearer plan of four circuits.
solver: {name: ipopt, search_width: 400}
