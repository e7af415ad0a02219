means:
- 1.0
- 2.5
- 3.0
sds:
- 1.0
- 2.0
- 1.0
threshold: 2.5
delta: 0.05
choice: random
happiness: 2.0
best_sd_factor: 3.0
horizon: 60
runs: 6
seed: 0
