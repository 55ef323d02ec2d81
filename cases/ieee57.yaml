# The figures are those of MATPOWER's case57, from the University of Washington's archive.
# pandapower's copy has most taps on the wrong side, so it is not used.
title: IEEE 57-bus system, as MATPOWER's case57
buses: ieee57_buses.csv
branches: ieee57_branches.csv
generators: ieee57_units.csv
limits: {voltage_pu: [0.94, 1.06]}
