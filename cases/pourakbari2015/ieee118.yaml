title: 118 buses over six hours, for Pourakbari-Kasmaei (2015), Table 8
# The thesis gives no emission curves or machine data. With M a unit's maximum output in MW, the stand-ins are:
#   sox = rho P (1 + P/M), where rho is 0.22 kg/MWh if the linear cost is below 30, and 0.055 otherwise
#   nox = 0.002 M exp(P/M);  rating = M;  synchronous reactance = 1 pu
notes:
  - "Stand-in data: emission curves and machine data are not published, so emissions do not compare with the thesis."
  - "Fitted data: the hourly loads are fitted to the least costs of Table 8."
case: ieee118
emission_unit: kg
generators: ieee118_units.csv
demand:
  profile_p: [1.0049, 1.0759, 1.2187, 1.3237, 1.1683, 1.0049]
limits:
  emissions:
    - {name: critical region, buses: [70, 73, 74, 76, 77, 80], max: .inf}
