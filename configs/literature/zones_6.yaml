case: literature/zones_6
scenario: economic
