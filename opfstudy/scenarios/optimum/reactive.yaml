# Least total reactive output of the units. Absorbing counts as negative.
case: ieee30
scenario: reactive

# limits:
#   voltage_pu: [0.95, 1.05]

# generators:
#   - {bus: 1, q_mvar: [-20, 50], vm_pu: 1.05}
