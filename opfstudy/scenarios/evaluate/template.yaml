# A referee's check of printed control vectors: their true figures, the limits that they break, and their claims.
case: literature/opf_30
scenario:
  kind: evaluate
  points: vectors.csv   # a row for each vector; the controls.csv of any result folder has this form
solver: {bound: soc}    # also says where a claim lies below what is proven possible
