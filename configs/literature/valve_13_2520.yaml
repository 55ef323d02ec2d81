case: literature/valve_13
scenario: economic
demand: {total_mw: 2520}
