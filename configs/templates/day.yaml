# A day with wind, sun and a battery. day.csv holds made-up hours; put your own table in its place.
case: pourakbari2015/ieee30
scenario: economic    # or emission, or {kind: compromise, method: pareto} for the trade-off between the two
formulation: ac       # dc is much quicker for weeks and years

generators:           # for a unit that the case has out of service: {id: NAME, in_service: true}
  - {new: true, id: wind, kind: wind, bus: 7, p_mw: [0, 120], q_mvar: [-20, 20], cost: {linear: 0}}
  - {new: true, id: sun, kind: solar, bus: 21, p_mw: [0, 50], q_mvar: 0, cost: {linear: 0}}

storage:
  - id: battery
    bus: 7
    power_mw: 25
    energy_mwh: 100
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    # initial_mwh: 50   # without it, the battery ends the day as it began

series:               # CSV, Excel or Parquet, with a row for each period
  - {file: day.csv, sets: load_mw, of: system, columns: [load]}      # or `of: area`, or a column for each bus
  - {file: day.csv, sets: availability, columns: [wind, sun]}        # shares of p_mw; available_mw takes MW

# horizon: {start: 2026-07-15 06:00, periods: 12}   # a part of the table; by default all of it

# dc_lines:
#   - {between: [1, 21], p_mw: [-30, 30], loss_percent: 2}

# limits:
#   interfaces:
#     - {name: export, branches: [{between: [1, 2]}, {between: [1, 3]}], mw: {max: 120}}
