title: Six units with no losses, at a rising price of emission
case: alrashidi2007/six_unit
scenario:
  kind: compromise
  method: price-penalty
  prices: {emission: 1}
  points: 0
  k: [100, 250, 500, 1000, 1500, 2500, 4000, 7000, 15000]   # the price D of equation 5.22; the thesis lists none
solver:
  name: pso
  particles: 20
