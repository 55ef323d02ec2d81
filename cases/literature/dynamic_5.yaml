title: 5 units with valve points and ramps over 24 hours, with no losses, usually credited to Panigrahi et al. (2006)
notes:
  - "The coefficients are from public copies, and not from the system's own publication."
generators: dynamic_5_units.csv
demand: {profile: dynamic_5_demand.csv}
