case: literature/opf_30
scenario: emission
