# A referee's check of printed control vectors: their true figures, the limits that they break, and their claims.
case: alrashidi2007/case30_stepped
scenario:
  kind: evaluate
  points: vectors.csv   # AlRashidi (2007), Table 6.3; the controls.csv of any result folder has this form too
solver: {bound: soc}    # also says where a claim lies below what is proven possible
