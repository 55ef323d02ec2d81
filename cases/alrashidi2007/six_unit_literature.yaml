title: The six units with the customary loss matrix
notes:
  - "Stand-in data: the loss matrix is the customary one for the system of Abido (2003), and not the thesis's."
case: six_unit.yaml
loss_formula: {b: six_unit_losses_literature.csv, base_mva: 100}
