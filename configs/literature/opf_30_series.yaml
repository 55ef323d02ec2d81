case: literature/opf_30
controls:
  series:
    - {between: [2, 5], compensation: [0, 0.5]}
    - {between: [3, 4], compensation: [0, 0.5]}
scenario: economic
