case: literature/commitment_10
scenario: economic
