title: Least cost of six units, with the customary losses
case: alrashidi2007/six_unit_literature
scenario: economic
