title: Least emission on 30 buses, with ratings and a free voltage at bus 1
case: alrashidi2007/case30
scenario: emission
