means:
- 1.0
- 2.0
- 3.0
- 4.0
sds: 1.0
delta: 0.05
horizon: 20
runs: 5
seed: 0
