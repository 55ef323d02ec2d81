# The Pareto front of three objectives, with its hypervolume and the best compromise. Try `--jobs 2`.
# To compare it with the front of another method, add `against: nsga2.csv`, with a column for each objective.
case: literature/opf_30
scenario:
  kind: compromise
  objectives: [cost, emission, losses]   # two to four
  points: 30
