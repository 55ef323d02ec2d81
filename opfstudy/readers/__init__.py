"""Files and pandapower nets, read into a network or into rows."""
