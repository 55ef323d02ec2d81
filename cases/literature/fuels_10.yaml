title: 10 units with three fuels at 2700 MW, usually credited to Lin and Viviani (1984)
notes:
  - "The coefficients are from public copies, and not from the system's own publication."
  - "Unit 4's minimum is recalled and not read. The optimum confirms it."
generators: fuels_10_units.csv
demand: {total_mw: 2700}
