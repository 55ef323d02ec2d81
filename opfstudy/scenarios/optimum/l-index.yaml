# The least L-index of Kessel and Glavitsch (1986), which is 0 with no load and about 1 at voltage collapse.
case: literature/opf_30
scenario: l-index   # beside the cost: {kind: weighted, weights: {cost: 1, l_index: 100}}
