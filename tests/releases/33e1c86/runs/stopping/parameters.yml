means:
- 2.1
- 2.4
- 2.55
- 2.9
sds: 1.0
threshold: 2.5
delta: 0.05
horizon: 60
runs: 6
seed: 0
