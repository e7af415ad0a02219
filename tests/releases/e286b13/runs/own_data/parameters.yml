data: piped_table
arm:
- Sorte
- "H\xF6he"
reward: ms
threshold: 3.0
happiness: null
probability: 0.6
lower_is_better: true
delta: 0.05
limits:
- 0.0
- 9.0
gaussian: false
horizon: 30
runs: 6
seed: 0
trials: null
weight: null
success: null
min_count: null
wide: false
ignore: []
skip_unnamed: false
decimal: null
encoding: null
sheet: null
