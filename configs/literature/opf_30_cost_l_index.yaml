case: literature/opf_30
scenario: {kind: weighted, weights: {cost: 1, l_index: 100}}
