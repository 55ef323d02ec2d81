# Loads that follow the voltage. The optimum lowers the voltages, since the loads then take less.
case: literature/opf_30
scenario: economic
demand:
  zip: {impedance: 0.4, current: 0.3, power: 0.3}   # shares at 1 pu; `zip: case` takes those of a pandapower or PSS/E file
buses:
  - {bus: 5, zip: {p: {power: 1}, q: {impedance: 1}}}   # a bus may have its own, and P and Q may differ
