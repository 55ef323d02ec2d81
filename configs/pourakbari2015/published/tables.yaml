title: Pourakbari-Kasmaei (2015), recomputed
printed: printed.csv
tables:
  - number: 2
    title: Least cost and least emission, 14 buses
    layout: schedule
    runs:
      - {study: ieee14_mopcc, run: min cost, heading: Least cost}
      - {study: ieee14_mopcc, run: min emission, heading: Least emission}
  - number: 3
    title: MOPCC and UNBP, 14 buses
    layout: schedule
    notes: ["The printed MOPCC point is not optimal for a constant price; this one is lower in both cost and emission."]
    runs:
      - {study: ieee14_mopcc, run: mopcc k=0.886792, heading: MOPCC}
      - {study: ieee14_unbp, run: unbp k=1.07179, heading: UNBP}
  - number: 4
    title: MOPCC and UNBP without the unit at bus 3, 14 buses
    layout: schedule
    runs:
      - {study: ieee14_unit_out_mopcc, run: mopcc k=0.724138, heading: MOPCC}
      - {study: ieee14_unit_out_unbp, run: unbp k=1.07179, heading: UNBP}
  - number: 5
    title: MOPCC and UNBP without line 2-3, 14 buses
    layout: schedule
    runs:
      - {study: ieee14_line_out_mopcc, run: mopcc k=0.351351, heading: MOPCC}
      - {study: ieee14_line_out_unbp, run: unbp k=0.891358, heading: UNBP}
  - number: 6
    title: Cost and emission per hour for each weight, 30 buses
    layout: comparison
    runs:
      - {study: ieee30_mopcc, run: min cost, heading: MOPCC, row: Least cost}
      - {study: ieee30_unbp, run: min cost, heading: UNBP fitted, row: Least cost}
      - {study: ieee30_unbp_as_printed, run: min cost, heading: UNBP as printed, row: Least cost}
      - {study: ieee30_mopcc, run: min emission, heading: MOPCC, row: Least emission}
      - {study: ieee30_unbp, run: min emission, heading: UNBP fitted, row: Least emission}
      - {study: ieee30_unbp_as_printed, run: min emission, heading: UNBP as printed, row: Least emission}
      - {study: ieee30_mopcc, run: mopcc k=0.111111, heading: MOPCC, row: k = 0.1/0.9}
      - {study: ieee30_unbp, run: unbp k=0.613333, heading: UNBP fitted, row: k = 0.1/0.9}
      - {study: ieee30_unbp_as_printed, run: unbp k=0.111111, heading: UNBP as printed, row: k = 0.1/0.9}
      - {study: ieee30_mopcc, run: mopcc k=0.25, heading: MOPCC, row: k = 0.2/0.8}
      - {study: ieee30_unbp, run: unbp k=1.38, heading: UNBP fitted, row: k = 0.2/0.8}
      - {study: ieee30_unbp_as_printed, run: unbp k=0.25, heading: UNBP as printed, row: k = 0.2/0.8}
      - {study: ieee30_mopcc, run: mopcc k=0.428571, heading: MOPCC, row: k = 0.3/0.7}
      - {study: ieee30_unbp, run: unbp k=2.36571, heading: UNBP fitted, row: k = 0.3/0.7}
      - {study: ieee30_unbp_as_printed, run: unbp k=0.428571, heading: UNBP as printed, row: k = 0.3/0.7}
      - {study: ieee30_mopcc, run: mopcc k=0.666667, heading: MOPCC, row: k = 0.4/0.6}
      - {study: ieee30_unbp, run: unbp k=3.68, heading: UNBP fitted, row: k = 0.4/0.6}
      - {study: ieee30_unbp_as_printed, run: unbp k=0.666667, heading: UNBP as printed, row: k = 0.4/0.6}
      - {study: ieee30_mopcc, run: mopcc k=1, heading: MOPCC, row: k = 0.5/0.5}
      - {study: ieee30_unbp, run: unbp k=5.52, heading: UNBP fitted, row: k = 0.5/0.5}
      - {study: ieee30_unbp_as_printed, run: unbp k=1, heading: UNBP as printed, row: k = 0.5/0.5}
      - {study: ieee30_mopcc, run: mopcc k=1.5, heading: MOPCC, row: k = 0.6/0.4}
      - {study: ieee30_unbp, run: unbp k=8.28, heading: UNBP fitted, row: k = 0.6/0.4}
      - {study: ieee30_unbp_as_printed, run: unbp k=1.5, heading: UNBP as printed, row: k = 0.6/0.4}
      - {study: ieee30_mopcc, run: mopcc k=2.33333, heading: MOPCC, row: k = 0.7/0.3}
      - {study: ieee30_unbp, run: unbp k=12.88, heading: UNBP fitted, row: k = 0.7/0.3}
      - {study: ieee30_unbp_as_printed, run: unbp k=2.33333, heading: UNBP as printed, row: k = 0.7/0.3}
      - {study: ieee30_mopcc, run: mopcc k=4, heading: MOPCC, row: k = 0.8/0.2}
      - {study: ieee30_unbp, run: unbp k=22.08, heading: UNBP fitted, row: k = 0.8/0.2}
      - {study: ieee30_unbp_as_printed, run: unbp k=4, heading: UNBP as printed, row: k = 0.8/0.2}
      - {study: ieee30_mopcc, run: mopcc k=9, heading: MOPCC, row: k = 0.9/0.1}
      - {study: ieee30_unbp, run: unbp k=49.68, heading: UNBP fitted, row: k = 0.9/0.1}
      - {study: ieee30_unbp_as_printed, run: unbp k=9, heading: UNBP as printed, row: k = 0.9/0.1}
  - number: 7
    title: Outputs at the selected compromise, 30 buses
    layout: dispatches
    runs:
      - {study: ieee30_mopcc_selected, run: mopcc k=0.77, heading: MOPCC}
      - {study: ieee30_unbp_selected, run: unbp k=6.7896, heading: UNBP}
  - number: 8
    title: Least cost and least emission without limits, 118 buses
    layout: stacked_schedules
    runs:
      - {study: ieee118_economic, run: economic, heading: Least cost}
      - {study: ieee118_emission, run: emission, heading: Least emission}
  - number: 9
    title: Least cost and least emission with every limit, 118 buses
    layout: stacked_schedules
    runs:
      - {study: ieee118_limited_mopcc, run: min cost, heading: Least cost}
      - {study: ieee118_limited_mopcc, run: min emission, heading: Least emission}
  - number: 10
    title: MOPCC and UNBP with every limit, 118 buses
    layout: stacked_schedules
    runs:
      - {study: ieee118_limited_mopcc, run: mopcc k=1, heading: MOPCC}
      - {study: ieee118_limited_unbp, run: unbp k=0.0526316, heading: UNBP}
