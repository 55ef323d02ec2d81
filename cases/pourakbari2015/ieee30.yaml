title: 30 buses with costs and emissions, for Pourakbari-Kasmaei (2015), Tables 6-7
notes:
  - "Inferred data: costs and limits from Alsac and Stott (1974), emission curves from Abido (2003)."
case: ieee30
emission_unit: t
generators: ieee30_units.csv
limits:
  voltage_pu: [0.95, 1.05]
