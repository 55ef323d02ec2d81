# The most load that the network can serve, and the buses whose voltage falls most on the way there.
case: ieee14
scenario:
  kind: loadability
  power_factor: 0.8   # the lowest that a grown load may have
  starts: 20          # the problem has many local optima
  share: 0.2          # of the buses count as strong, and as many as weak

# limits:
#   voltage_pu: [0.95, 1.05]
