# The flattest voltages: the least sum of |V - 1| over the buses with no unit.
case: literature/opf_30
scenario: voltage-deviation   # beside the cost: {kind: weighted, weights: {cost: 1, voltage_deviation: 100}}
