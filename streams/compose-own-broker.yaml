# For `KAFKA_BROKER=host:9092 docker compose up own-broker`. Secrets can go in .env.
version: 1
kafka:
  brokers: ['${KAFKA_BROKER}']
  # tls: true
  # sasl: { mechanism: scram-sha-512, username: monitor, password: '${KAFKA_PASSWORD}' }
markets:
  us: { closeAfterMinutes: 30 }
alerts:
  - kind: defaults
  - { kind: silent, name: feed-silent, for: 30m, severity: critical }
  - { kind: health, name: health-degraded, severity: info }
influx:
  url: http://influxdb:8086
  username: monitor
  # Compose makes it at the first start.
  password: ${INFLUX_LOGIN_PASSWORD:-}
  # Grafana's rules compare with a week ago, and that may be a weekend.
  tickRetention: 14d
http:
  # Inside the container. Compose publishes the port on the host's loopback only.
  host: 0.0.0.0
  allowAnonymous: true
