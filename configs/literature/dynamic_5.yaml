case: literature/dynamic_5
scenario: economic
