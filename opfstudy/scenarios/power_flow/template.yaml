# The power flow at the case's own set points, and the limits that it breaks. It needs no costs.
case: ieee30          # or your own .m or .json file
scenario: power-flow  # to screen its outages: {kind: contingency, mode: screen, dispatch: case}

# generators:
#   - {bus: 2, set_point: {p_mw: 60, vm_pu: 1.03}}

# expect:             # a miss gives exit status 1; broken limits by themselves do not
#   - {quantity: broken_limits, max: 5}
