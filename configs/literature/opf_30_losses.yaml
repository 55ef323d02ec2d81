case: literature/opf_30
scenario: losses
