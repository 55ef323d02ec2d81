title: 6 units with zones, ramps and losses at 1263 MW, usually credited to Gaing (2003)
notes:
  - "The coefficients are from public copies, and not from the system's own publication."
  - "Some loss coefficients are recalled and not read. The optimum confirms them."
generators: zones_6_units.csv
loss_formula: {b: zones_6_losses.csv, base_mva: 100}
demand: {total_mw: 1263}
