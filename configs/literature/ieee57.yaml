case: ieee57
scenario: economic
