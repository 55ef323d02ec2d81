title: 118 buses with prohibited zones and fuels, for Pourakbari-Kasmaei et al. (2019), Tables VI-VII
notes:
  - "Inferred data: the nine off-nominal taps move between 0.9 and 1.1. The shunt controls are not published, and stay fixed."
case: ieee118
generators:   # Table IX. The second and third fuels cost 1.10 and 1.15 times the first
  - bus: 1
    prohibited_mw: [[20, 30], [60, 85]]
    fuels:
      - {p_mw: [0, 50], cost: {quadratic: 0.01, linear: 40}}
      - {p_mw: [50, 100], cost: {quadratic: 0.011, linear: 44}}
  - bus: 4
    prohibited_mw: [[20, 30], [60, 85]]
    fuels:
      - {p_mw: [0, 50], cost: {quadratic: 0.01, linear: 40}}
      - {p_mw: [50, 100], cost: {quadratic: 0.011, linear: 44}}
  - bus: 6
    prohibited_mw: [[20, 30], [60, 85]]
    fuels:
      - {p_mw: [0, 50], cost: {quadratic: 0.01, linear: 40}}
      - {p_mw: [50, 100], cost: {quadratic: 0.011, linear: 44}}
  - bus: 10
    prohibited_mw: [[15, 45], [165, 200], [395, 410]]
    fuels:
      - {p_mw: [0, 175], cost: {quadratic: 0.0222222, linear: 20}}
      - {p_mw: [175, 550], cost: {quadratic: 0.02444442, linear: 22}}
  - bus: 15
    prohibited_mw: [[20, 30], [60, 85]]
    fuels:
      - {p_mw: [0, 50], cost: {quadratic: 0.01, linear: 40}}
      - {p_mw: [50, 100], cost: {quadratic: 0.011, linear: 44}}
  - bus: 25
    prohibited_mw: [[40, 65], [190, 200]]
  - bus: 26
    prohibited_mw: [[75, 95], [260, 280]]
  - bus: 34
    prohibited_mw: [[20, 30], [60, 85]]
    fuels:
      - {p_mw: [0, 50], cost: {quadratic: 0.01, linear: 40}}
      - {p_mw: [50, 100], cost: {quadratic: 0.011, linear: 44}}
  - bus: 40
    prohibited_mw: [[20, 30], [45, 55]]
  - bus: 42
    prohibited_mw: [[20, 30], [45, 55]]
  - bus: 49
    prohibited_mw: [[45, 60], [185, 200]]
    fuels:
      - {p_mw: [0, 210], cost: {quadratic: 0.0490196, linear: 20}}
      - {p_mw: [210, 304], cost: {quadratic: 0.05392156, linear: 22}}
  - bus: 59
    prohibited_mw: [[95, 105], [140, 155]]
  - bus: 61
    prohibited_mw: [[145, 155], [210, 230]]
  - bus: 65
    prohibited_mw: [[180, 200], [350, 360]]
  - bus: 70
    prohibited_mw: [[20, 30], [60, 85]]
    fuels:
      - {p_mw: [0, 50], cost: {quadratic: 0.01, linear: 40}}
      - {p_mw: [50, 100], cost: {quadratic: 0.011, linear: 44}}
  - bus: 85
    prohibited_mw: [[20, 30], [45, 55]]
  - bus: 89
    prohibited_mw: [[120, 145], [410, 460], [500, 525]]
    fuels:
      - {p_mw: [0, 150], cost: {quadratic: 0.0164745, linear: 20}}
      - {p_mw: [150, 445], cost: {quadratic: 0.01812195, linear: 22}}
      - {p_mw: [445, 707], cost: {quadratic: 0.018945675, linear: 23}}
  - bus: 99
    prohibited_mw: [[20, 30], [45, 55]]
  - bus: 104
    prohibited_mw: [[20, 30], [45, 55]]
  - bus: 116
    prohibited_mw: [[20, 30], [45, 55]]
controls:
  taps:   # the paper's tap is 1/ratio
    - {between: [8, 5], ratio: [0.9090909, 1.1111111]}
    - {between: [26, 25], ratio: [0.9090909, 1.1111111]}
    - {between: [30, 17], ratio: [0.9090909, 1.1111111]}
    - {between: [38, 37], ratio: [0.9090909, 1.1111111]}
    - {between: [63, 59], ratio: [0.9090909, 1.1111111]}
    - {between: [64, 61], ratio: [0.9090909, 1.1111111]}
    - {between: [65, 66], ratio: [0.9090909, 1.1111111]}
    - {between: [68, 69], ratio: [0.9090909, 1.1111111]}
    - {between: [81, 80], ratio: [0.9090909, 1.1111111]}
