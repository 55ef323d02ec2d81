# Uncertain load and fuel cost, drawn by a Latin hypercube. The report has their statistics and histograms.
case: ieee14
scenario: economic
generators: [{bus: 1, cost: {linear: 20, quadratic: 0.043}}]
sweep:
  sample:
    count: 40
    seed: 0
    demand.scale: {normal: [1, 0.05]}   # the mean and the standard deviation; `min` and `max` cut it off
    generators[bus=1].cost.linear: {triangular: [15, 20, 30]}   # or uniform: [low, high], or weibull: [scale, shape]
