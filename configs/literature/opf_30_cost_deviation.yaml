case: literature/opf_30
scenario: {kind: weighted, weights: {cost: 1, voltage_deviation: 100}}
