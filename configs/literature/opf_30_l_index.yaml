case: literature/opf_30
scenario: l-index
