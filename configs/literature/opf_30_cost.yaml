case: literature/opf_30
scenario: economic
