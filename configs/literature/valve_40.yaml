case: literature/valve_40
scenario: economic
