title: 14 buses over six hours, for Pourakbari-Kasmaei (2015), Tables 2-5
notes:
  - "Inferred data: emission curves from Abido (2003), and hourly loads from the printed dispatch."
  - "Stand-in data: the synchronous reactances are not published, and are taken as 1 pu."
case: ieee14
emission_unit: t
generators: ieee14_units.csv
demand:
  profile_p: [1.0, 1.0548, 1.1052, 1.2838, 1.2207, 1.0]
limits:
  emissions:
    - {name: region 1, buses: [1, 2], max: 0.29, origin: printed in Table 1}
    - {name: region 2, buses: [3-14], max: 0.14, origin: printed in Table 1}
    - {name: system, max: 0.36, origin: printed in section 6.1.1}
