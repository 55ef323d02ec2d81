title: 10 units with valve points and ramps over 24 hours, usually credited to Attaviriyanupap et al. (2002)
notes:
  - "The coefficients are from public copies, and not from the system's own publication."
generators: dynamic_10_units.csv
demand: {profile: dynamic_10_demand.csv}
