title: The British system of 23 buses and 24 units at load schedule A, from Ali (1990)
notes:
  - "Inferred data: line 8 has a charging of 0.0128 and line 10 a rating of 100 MVA, as the printed results imply. The data tables print 0.0112 and 200."
buses: buses.csv
branches: lines.csv
generators: units.csv
limits:
  voltage_pu: [0.95, 1.05]
  buses: [{bus: 23, voltage_pu: 1.05}]
  branches: line_limits.csv
