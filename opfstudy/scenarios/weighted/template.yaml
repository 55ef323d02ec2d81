# One weighted sum of objectives, as in Biswas et al. (2018). The table shows the sum beside its terms.
case: literature/opf_30
scenario:
  kind: weighted
  weights: {cost: 1, voltage_deviation: 100}   # also emission, a pollutant, losses, reactive and l_index

# sweep:                                       # the table of settings then has a column for each point
#   scenario.weights.voltage_deviation: [0, 21, 100]
