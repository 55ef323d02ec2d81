title: The same with four stepped taps and two stepped shunts
notes:
  - "Inferred data: each tap is at the first bus named, and the shunts are susceptances."
case: case30_unrated.yaml
controls:
  taps:
    - {between: [6, 9], ratio: [0.9, 1.05], step: 0.01}
    - {between: [6, 10], ratio: [0.9, 1.05], step: 0.01}
    - {between: [4, 12], ratio: [0.9, 1.05], step: 0.01}
    - {between: [28, 27], ratio: [0.9, 1.05], step: 0.01}
  shunts:
    - {bus: 5, mvar: [0, 40], step: 1}
    - {bus: 24, mvar: [0, 40], step: 1}
