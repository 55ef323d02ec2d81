title: Five units at 270 MW, from AlRashidi (2007), appendix A
notes:
  - "Fitted data: the loss matrix is fitted to Table 5.7, and holds only near its dispatches."
  - "Inferred data: unit 5 may give 100 MW, where Table A3 prints 10."
generators: five_unit.csv
loss_formula: five_unit_losses_fitted.csv
demand: {total_mw: 270}
