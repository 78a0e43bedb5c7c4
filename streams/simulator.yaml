# The simulated market at twice its usual pace, with more figures than the default shows.
#   npx deflation-monitor run --config streams/simulator.yaml
version: 1

simulator:
  seed: 7
  speed: 2

monitors:
  - name: us-joint
    market: us
    model: joint/us-2026
    density: [1, 5]
    explain: true
    quantiles: [0.05, 0.5, 0.95]
    strikes: [0, 2]
  - name: us-cv
    market: us
    model: afns-cv/clr-2010
    density: [1, 5]
    explain: true
  - name: us-sv
    market: us
    model: afns-sv/clr-2009
    density: [1, 5]
    explain: true
    quantiles: [0.05, 0.5, 0.95]
    strikes: [0, 2]
