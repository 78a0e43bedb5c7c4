# Real daily closes with no feed and no Kafka. It reaches the publishers over the internet:
# first for their history, then every two hours for each new day.
#   npx deflation-monitor run --config streams/daily.yaml
version: 1

download:
  pollMinutes: 120

# Days that were missed while it was stopped then raise their alerts at the next start.
checkpoints:
  file: ${STATE_FOLDER:-../.cache}/daily.checkpoints
