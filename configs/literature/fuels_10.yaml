case: literature/fuels_10
scenario: economic
