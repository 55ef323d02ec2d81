title: 13 units with valve points at 1800 MW, usually credited to Sinha, Chakrabarti and Chattopadhyay (2003)
notes:
  - "The coefficients are from public copies, and not from the system's own publication."
generators: valve_13_units.csv
demand: {total_mw: 1800}
