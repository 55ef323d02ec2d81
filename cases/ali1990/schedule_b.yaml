title: The same at load schedule B
case: schedule_a.yaml
buses: schedule_b.csv
