case: literature/dynamic_10
scenario: economic
