title: Pourakbari-Kasmaei et al. (2019), recomputed
citation: "Pourakbari-Kasmaei, M., Lehtonen, M., Fotuhi-Firuzabad, M., Marzband, M. and Mantovani, J. R. S. (2019). Optimal power flow problem considering multiple-fuel options and disjoint operating zones: A solver-friendly MINLP model. International Journal of Electrical Power & Energy Systems 113, 45-55. doi:10.1016/j.ijepes.2019.05.020."
notes:
  - "The four 30-bus solutions come back once the unit at bus 2 is denied the single point of 55 MW on its first fuel. With the data as written, there are points that cost 4 to 5 % less."
  - "Neither 118-bus point comes back, since cheaper ones exist."
printed: printed.csv
tables:
  - number: II
    title: Outputs on 30 buses at normal load
    layout: outputs
    notes:
      - "The paper prints the reciprocals of our taps. The columns 'as written' allow the single point of 55 MW. The Bonmin columns solve the paper's own mixed-integer model, and the others branch on intervals."
    runs:
      - {study: ieee30_normal, run: economic, heading: "No valves"}
      - {study: ieee30_normal_valve, run: economic, heading: "Valves"}
      - {study: ieee30_normal_as_written, run: economic, heading: "No valves, as written"}
      - {study: ieee30_normal_valve_as_written, run: economic, heading: "Valves, as written"}
      - {study: ieee30_normal_bonmin, run: "economic", heading: "No valves, Bonmin"}
      - {study: ieee30_normal_valve_bonmin, run: "economic", heading: "Valves, Bonmin"}
  - number: III
    title: Fuels and zones on 30 buses at normal load
    layout: fuels_and_zones
    notes:
      - "The table puts the unit at bus 2 in two different zones, yet Table II has it at 45 MW both times, which is the second zone."
    runs:
      - {study: ieee30_normal, run: economic, heading: "No valves"}
      - {study: ieee30_normal_valve, run: economic, heading: "Valves"}
      - {study: ieee30_normal_as_written, run: economic, heading: "No valves, as written"}
      - {study: ieee30_normal_valve_as_written, run: economic, heading: "Valves, as written"}
  - number: IV
    title: Outputs on 30 buses at increased load
    layout: outputs
    notes:
      - "The paper prints the reciprocals of our taps. The columns 'as written' allow the single point of 55 MW. The Bonmin columns solve the paper's own mixed-integer model, and the others branch on intervals."
    runs:
      - {study: ieee30_increased, run: economic, heading: "No valves"}
      - {study: ieee30_increased_valve, run: economic, heading: "Valves"}
      - {study: ieee30_increased_as_written, run: economic, heading: "No valves, as written"}
      - {study: ieee30_increased_valve_as_written, run: economic, heading: "Valves, as written"}
      - {study: ieee30_increased_bonmin, run: "economic", heading: "No valves, Bonmin"}
      - {study: ieee30_increased_valve_bonmin, run: "economic", heading: "Valves, Bonmin"}
  - number: V
    title: Fuels and zones on 30 buses at increased load
    layout: fuels_and_zones
    runs:
      - {study: ieee30_increased, run: economic, heading: "No valves"}
      - {study: ieee30_increased_valve, run: economic, heading: "Valves"}
      - {study: ieee30_increased_as_written, run: economic, heading: "No valves, as written"}
      - {study: ieee30_increased_valve_as_written, run: economic, heading: "Valves, as written"}
  - number: VI
    title: Outputs on 118 buses
    layout: outputs
    notes:
      - "Both points are cheaper than the printed ones. An output that differs from print is scored only where a recomputation or a power flow holds it."
    runs:
      - {study: ieee118_normal, run: economic, heading: "Normal"}
      - {study: ieee118_critical, run: economic, heading: "Critical"}
  - number: VII
    title: Fuels and zones on 118 buses
    layout: fuels_and_zones
    notes:
      - "Our points are cheaper than the printed ones, so some units are on other pieces. Two printed marks, bus 65 at normal load and bus 61 at critical load, say zone 3 where Table VI's outputs lie in zone 2; they agree with ours by chance. The paper leaves out bus 70."
    runs:
      - {study: ieee118_normal, run: economic, heading: "Normal"}
      - {study: ieee118_critical, run: economic, heading: "Critical"}
figures:
  - number: "1"
    title: Cost curves with two fuels
    plot: fuel_curves
    options: {buses: [1, 2], zones: false}
    notes:
      - "The paper draws a sketch; these are the units of its Table VIII that have two fuels."
    runs:
      - {study: ieee30_normal_valve, run: "economic", heading: "Valves"}
  - number: "2"
    title: Cost curves with two fuels and prohibited zones
    plot: fuel_curves
    options: {buses: [1, 2]}
    notes:
      - "The dot at 55 MW is the single point of the first fuel, which the paper's solutions do not use."
    runs:
      - {study: ieee30_normal_valve_as_written, run: "economic", heading: "Valves"}
