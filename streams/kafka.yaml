# Ticks from a local broker, with the default monitors, topics and rules.
#   npx deflation-monitor run --config streams/kafka.yaml
#   npx deflation-monitor publish yields.csv --config streams/kafka.yaml
version: 1

kafka:
  brokers:
    - ${KAFKA_BROKER:-localhost:9092}

# Downloaded history would cover, and so skip, any past days that you publish.
download:
  use: false
