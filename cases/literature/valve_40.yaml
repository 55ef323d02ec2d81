title: 40 units with valve points at 10500 MW, usually credited to Sinha, Chakrabarti and Chattopadhyay (2003)
notes:
  - "The coefficients are from public copies, and not from the system's own publication."
generators: valve_40_units.csv
demand: {total_mw: 10500}
