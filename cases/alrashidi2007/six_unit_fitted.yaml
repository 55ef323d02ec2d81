title: The six units with a loss matrix fitted to Table 5.3
notes:
  - "Fitted data: the thesis prints no loss matrix. This one is fitted to the dispatches of Table 5.3, so it tests the solver and not the thesis."
case: six_unit.yaml
loss_formula: {b: six_unit_losses_fitted.csv, base_mva: 100}
