# The most that a new unit could give at each of these buses, while the other units move freely.
case: pandapower:case39    # its buses count from 0
formulation: dc            # or ac, where voltages count too
demand: {profile: [0.7, 0.8]}   # it must be able to give that in every period
scenario:
  kind: hosting
  buses: [3, 15, 26]       # by default every bus
  # outages: {every: branch, skip_splitting: true}   # the dispatch must then be secure
