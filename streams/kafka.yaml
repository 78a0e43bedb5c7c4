# Ticks from your broker, with the default monitors, topics and rules.
#   npx deflation-monitor check --config streams/kafka.yaml
#   npx deflation-monitor run --config streams/kafka.yaml
#   npx deflation-monitor publish yields.csv --config streams/kafka.yaml
# desk.yaml, beside this file, adds TLS, SASL, InfluxDB and webhooks.
version: 1

kafka:
  brokers:
    - ${KAFKA_BROKER:-localhost:9092}
  topics:
    ticks: market.ticks

# Downloaded history would cover, and so skip, any past days that you publish.
download:
  use: false

# For a topic of messages in your own shape, such as
#   {"ticker": "TIPS5Y", "yield": 0.0264, "at": "2026-03-24T14:45:03Z"}
# feeds:
#   - topic: desk.rates
#     market: us
#     fields: { symbol: ticker, value: yield, time: at }
#     scale: 100 # to percent
#     symbols:
#       UST*Y: nominal-par:*y
#       TIPS*Y: real-par:*y

# To warm up on history, and to value each TIPS floor. Paths are relative to this file.
# markets:
#   us:
#     history: [nominal.csv, real.csv]
#     bonds: tips.csv
#     cpi: CPIAUCNS.csv
