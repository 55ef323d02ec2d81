case: pglib:case1354_pegase
scenario: economic
