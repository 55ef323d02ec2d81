case: literature/zones_15
scenario: economic
