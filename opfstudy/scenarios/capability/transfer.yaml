# The most that one area can send to another, with a dispatch that survives the loss of any one tie.
formulation: dc
buses: [{bus: 1, load_mw: 100}, {bus: 2, load_mw: 50}, {bus: 3, load_mw: 400}]
branches:
  - {between: [1, 2], x_pu: 0.05, max_mw: 300}
  - {between: [1, 3], x_pu: 0.1, max_mw: 200}
  - {between: [2, 3], x_pu: 0.1, max_mw: 150}
generators:
  - {bus: 1, p_mw: [0, 600]}
  - {bus: 3, p_mw: [0, 400]}
areas: [{name: north, buses: [1, 2]}, {name: south, buses: [3]}]
scenario:
  kind: transfer
  from: north
  to: south
  outages: {every: branch}
