case: literature/fuels_10_valves
scenario: economic
generators:
  - {id: 1, valves_from: fuel}
  - {id: 2, valves_from: fuel}
  - {id: 3, valves_from: fuel}
  - {id: 4, valves_from: fuel}
  - {id: 5, valves_from: fuel}
  - {id: 6, valves_from: fuel}
  - {id: 7, valves_from: fuel}
  - {id: 8, valves_from: fuel}
  - {id: 9, valves_from: fuel}
  - {id: 10, valves_from: fuel}
