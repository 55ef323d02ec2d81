# The Pareto front of three objectives, with its hypervolume and the best compromise. Try `--jobs 2`.
case: literature/opf_30
scenario:
  kind: compromise
  objectives: [cost, emission, losses]   # two to four
  points: 30
#   against: nsga2.csv                   # another method's front, with a column for each objective
