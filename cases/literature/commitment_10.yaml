title: Ten units to commit over a day, usually credited to Kazarlis, Bakirtzis and Petridis (1996)
notes: The coefficients are from public copies, and the times to a cold start are recalled. Nothing is from the system's own publication.
# A start is hot while the unit has been off for at most its minimum down time plus its cold-start time.
generators:
  - id: 1
    p_mw: [150, 455]
    cost: {constant: 1000, linear: 16.19, quadratic: 0.00048}
    commitment: {min_up_h: 8, min_down_h: 8, initial_h: 8, startup_cost: [4500, {after_h: 14, cost: 9000}]}
  - id: 2
    p_mw: [150, 455]
    cost: {constant: 970, linear: 17.26, quadratic: 0.00031}
    commitment: {min_up_h: 8, min_down_h: 8, initial_h: 8, startup_cost: [5000, {after_h: 14, cost: 10000}]}
  - id: 3
    p_mw: [20, 130]
    cost: {constant: 700, linear: 16.6, quadratic: 0.002}
    commitment: {min_up_h: 5, min_down_h: 5, initial_h: -5, startup_cost: [550, {after_h: 10, cost: 1100}]}
  - id: 4
    p_mw: [20, 130]
    cost: {constant: 680, linear: 16.5, quadratic: 0.00211}
    commitment: {min_up_h: 5, min_down_h: 5, initial_h: -5, startup_cost: [560, {after_h: 10, cost: 1120}]}
  - id: 5
    p_mw: [25, 162]
    cost: {constant: 450, linear: 19.7, quadratic: 0.00398}
    commitment: {min_up_h: 6, min_down_h: 6, initial_h: -6, startup_cost: [900, {after_h: 11, cost: 1800}]}
  - id: 6
    p_mw: [20, 80]
    cost: {constant: 370, linear: 22.26, quadratic: 0.00712}
    commitment: {min_up_h: 3, min_down_h: 3, initial_h: -3, startup_cost: [170, {after_h: 6, cost: 340}]}
  - id: 7
    p_mw: [25, 85]
    cost: {constant: 480, linear: 27.74, quadratic: 0.00079}
    commitment: {min_up_h: 3, min_down_h: 3, initial_h: -3, startup_cost: [260, {after_h: 6, cost: 520}]}
  - id: 8
    p_mw: [10, 55]
    cost: {constant: 660, linear: 25.92, quadratic: 0.00413}
    commitment: {min_up_h: 1, min_down_h: 1, initial_h: -1, startup_cost: [30, {after_h: 2, cost: 60}]}
  - id: 9
    p_mw: [10, 55]
    cost: {constant: 665, linear: 27.27, quadratic: 0.00222}
    commitment: {min_up_h: 1, min_down_h: 1, initial_h: -1, startup_cost: [30, {after_h: 2, cost: 60}]}
  - id: 10
    p_mw: [10, 55]
    cost: {constant: 670, linear: 27.79, quadratic: 0.00173}
    commitment: {min_up_h: 1, min_down_h: 1, initial_h: -1, startup_cost: [30, {after_h: 2, cost: 60}]}
demand: {profile: commitment_10_demand.csv}
reserves:
  - min_mw: [70, 75, 85, 95, 100, 110, 115, 120, 130, 140, 145, 150, 140, 130, 120, 105, 100, 110, 120, 140, 130, 110, 90, 80]
