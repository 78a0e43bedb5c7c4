# For `docker compose up`: one container publishes the simulated market, and another watches it.
version: 1
simulator: {}
kafka:
  brokers: [kafka:19092]
influx:
  url: http://influxdb:8086
  username: monitor
  # Compose makes it at the first start.
  password: ${INFLUX_LOGIN_PASSWORD:-}
  # The simulated days begin in 2008, and pass in seconds.
  tickRetention: 36500d
  tickInterval: 1h
http:
  # Inside the container. Compose publishes the port on the host's loopback only.
  host: 0.0.0.0
  allowAnonymous: true
