# One run for each combination of these values. Try `--jobs 2`; a second run solves only what has changed.
case: ieee30
scenario: economic
sweep:
  demand.scale: {start: 0.8, stop: 1.2, step: 0.1}
  generators[bus=1].p_mw.max: [150, 250]
#   limits.voltage_pu: [[0.95, 1.05], [0.9, 1.1]]
