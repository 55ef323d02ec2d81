case: literature/opf_30
scenario: {kind: weighted, weights: {cost: 1, emission: 19, voltage_deviation: 21, losses: 22}}
