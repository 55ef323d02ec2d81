title: Six units at 1800 MW with NOx, SO2 and CO2, from AlRashidi (2007), appendix B
notes:
  - "Inferred data: the loss formula is fitted to the way Table 5.10 balances, and holds at 1800 MW only."
  - "Unit 4's quadratic SO2 coefficient is the printed 0.110813, probably a slip for 0.000813."
emission_unit: kg
generators: three_pollutants.csv
loss_formula: three_pollutants_losses.csv
demand: {total_mw: 1800}
