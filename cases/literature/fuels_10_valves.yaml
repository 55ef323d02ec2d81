title: The same 10 units with valve points, usually credited to Chiang (2005)
notes:
  - "The coefficients are from public copies, and not from the system's own publication."
  - "Unit 4's minimum is recalled and not read. The optimum confirms it."
generators: fuels_10_valves_units.csv
demand: {total_mw: 2700}
