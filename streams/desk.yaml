# A desk's whole set-up, to copy and edit. Paths are relative to this file.
#   npx deflation-monitor check --config desk.yaml
#   npx deflation-monitor run --config desk.yaml
version: 1

markets:
  us:
    history: [data/nominal.csv, data/real.csv]
    bonds: data/tips.csv
    cpi: data/cpi.csv
    positions: data/positions.csv
    closeAfterMinutes: 15

monitors:
  - name: us-joint
    market: us
    model: joint/us-2026
    density: [1, 5]
    explain: true
  # The papers' models, to compare with.
  - name: us-cv
    market: us
    model: afns-cv/us-2025
    density: [1, 5]
    explain: true
  - name: us-sv
    market: us
    model: afns-sv/us-2025
    density: [1, 5]
    explain: true

kafka:
  brokers:
    - ${KAFKA_BROKER}
  tls: true
  sasl:
    mechanism: scram-sha-512
    username: ${KAFKA_USERNAME}
    password: ${KAFKA_PASSWORD}

influx:
  url: ${INFLUX_URL}
  username: ${INFLUX_USERNAME}
  password: ${INFLUX_PASSWORD}

alerts:
  - kind: defaults
  - kind: silent
    name: silent-feed
    for: 10m
  - kind: health
    name: degraded
    for: 30m

webhooks:
  - name: desk-channel
    url: ${SLACK_WEBHOOK_URL}
    format: slack
    minSeverity: warning

http:
  host: 0.0.0.0
  token: ${MONITOR_TOKEN}
