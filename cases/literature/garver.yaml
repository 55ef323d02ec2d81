title: Six buses to expand, usually credited to Garver (1970)
notes:
  - "The data is from public copies, with the capacities and the corridors 2-6 and 3-4 recalled. Nothing is from the system's own publication."
# Bus 6 has the largest unit, and no branch yet. The units have no costs.
buses:
  - {bus: 1, load_mw: 80}
  - {bus: 2, load_mw: 240}
  - {bus: 3, load_mw: 40}
  - {bus: 4, load_mw: 160}
  - {bus: 5, load_mw: 240}
  - {bus: 6, load_mw: 0}
branches:
  - {between: [1, 2], x_pu: 0.4, max_mw: 100}
  - {between: [1, 4], x_pu: 0.6, max_mw: 80}
  - {between: [1, 5], x_pu: 0.2, max_mw: 100}
  - {between: [2, 3], x_pu: 0.2, max_mw: 100}
  - {between: [2, 4], x_pu: 0.4, max_mw: 100}
  - {between: [3, 5], x_pu: 0.2, max_mw: 100}
generators:
  - {id: 1, bus: 1, p_mw: [0, 150]}
  - {id: 3, bus: 3, p_mw: [0, 360]}
  - {id: 6, bus: 6, p_mw: [0, 600]}
