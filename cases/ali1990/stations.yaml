title: The six stations of Ali (1990) with no network, so that each meets the load of its own bus
buses: [{bus: 1}, {bus: 2}, {bus: 11}, {bus: 14}, {bus: 20}, {bus: 23}]
generators: units.csv
