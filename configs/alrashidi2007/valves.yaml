title: Valve points by interval branching
case: alrashidi2007/case30_valves
scenario: economic
solver: {max_nodes: 2000}
