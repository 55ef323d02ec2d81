case: literature/hydro_4
hydro: [{id: 1, spill: true}, {id: 2, spill: true}, {id: 3, spill: true}, {id: 4, spill: true}]
scenario: economic
