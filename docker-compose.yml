# docker compose up                                    the simulated market, through Kafka
# KAFKA_BROKER=host:9092 docker compose up own-broker  your ticks, with no simulator
# docker compose --profile own-broker down             stops either
#
# The live page is at http://localhost:8080 and Grafana at http://localhost:3000.
name: deflation-monitor

x-program: &program
  build: .
  entrypoint: [node, --env-file=/login/influx.env, dist/cli/main.js]
  init: true
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  volumes:
    - ./streams:/app/streams:ro
    - monitor:/data
    - monitor-login:/login:ro

x-healthy: &healthy
  condition: service_healthy

x-done: &done
  condition: service_completed_successfully

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    ports: ['127.0.0.1:9092:9092']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LISTENERS: INSIDE://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      # The simulator never stops, so each partition keeps about 1 GB at most.
      KAFKA_LOG_RETENTION_BYTES: 1000000000
      KAFKA_LOG_SEGMENT_BYTES: 100000000
    volumes: ['kafka:/var/lib/kafka/data']
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, 'kafka:19092', --list]
      interval: 15s
      timeout: 30s
      start_period: 90s

  # It has no port: only the other containers can reach it.
  influxdb:
    image: influxdb:1.12
    restart: unless-stopped
    environment:
      INFLUXDB_REPORTING_DISABLED: 'true'
      INFLUXDB_HTTP_AUTH_ENABLED: 'true'
      INFLUXDB_HTTP_LOG_ENABLED: 'false'
      INFLUXDB_DATA_QUERY_LOG_ENABLED: 'false'
    volumes: ['influxdb:/var/lib/influxdb']
    healthcheck:
      test: [CMD, curl, -fsS, --noproxy, '*', 'http://127.0.0.1:8086/ping']
      interval: 5s
      start_period: 60s

  # Grafana passes on any viewer's query, so its user may only read.
  influxdb-users:
    image: influxdb:1.12
    user: root
    entrypoint: [sh, /influx-users.sh, 'http://influxdb:8086', deflation, /logins]
    volumes:
      - ./scripts/influx-users.sh:/influx-users.sh:ro
      - monitor-login:/logins/monitor
      - grafana-login:/logins/grafana
    depends_on: { influxdb: *healthy }

  grafana:
    image: grafana/grafana:12.4.15
    restart: unless-stopped
    ports: ['127.0.0.1:3000:3000']
    # Grafana's own default would be admin/admin: without a given password, make one nobody knows.
    entrypoint:
      - sh
      - -c
      - |
        . /login/influx.env
        export INFLUX_PASSWORD="$$INFLUX_LOGIN_PASSWORD"
        export GF_SECURITY_ADMIN_PASSWORD="$${GRAFANA_ADMIN_PASSWORD:-$$(head -c 24 /dev/urandom | base64)}"
        exec /run.sh
    environment:
      GRAFANA_ADMIN_PASSWORD:
      # Grafana will not start with no address, so the default is one where nothing listens.
      GRAFANA_ALERT_URL: ${GRAFANA_ALERT_URL:-http://127.0.0.1:9/GRAFANA_ALERT_URL-is-not-set}
      GRAFANA_ALERT_TYPE: ${GRAFANA_ALERT_TYPE:-webhook}
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_SERVER_DOMAIN: localhost
      GF_SERVER_ENFORCE_DOMAIN: 'true'
      # The home page opens on the simulator's years, unless you have named your own broker.
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/demo/${KAFKA_BROKER:+../dashboards/}deflation-risk.json
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_ANALYTICS_CHECK_FOR_UPDATES: 'false'
      GF_ANALYTICS_CHECK_FOR_PLUGIN_UPDATES: 'false'
      GF_NEWS_NEWS_FEED_ENABLED: 'false'
      GF_PLUGINS_PREINSTALL_DISABLED: 'true'
      # Docker hands its client's proxy settings to every container.
      NO_PROXY: influxdb
      INFLUX_URL: http://influxdb:8086
      INFLUX_DATABASE: deflation
      INFLUX_USERNAME: grafana
    volumes:
      - ./dashboards/datasources:/etc/grafana/provisioning/datasources:ro
      - ./dashboards/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./dashboards/demo:/etc/grafana/provisioning/demo:ro
      - ./dashboards/alerting/rules.json:/etc/grafana/provisioning/alerting/rules.json:ro
      - ./dashboards/notifications/contact.yaml:/etc/grafana/provisioning/alerting/contact.yaml:ro
      - grafana:/var/lib/grafana
      - grafana-login:/login:ro
    depends_on: { influxdb-users: *done }
    healthcheck:
      test: [CMD, curl, -fsS, --noproxy, '*', 'http://localhost:3000/api/health']
      interval: 10s
      start_period: 120s

  monitor:
    <<: *program
    command: [run, --config, streams/compose.yaml]
    ports: ['127.0.0.1:8080:8080']
    depends_on: { kafka: *healthy, influxdb-users: *done }

  simulator:
    <<: *program
    command: [publish, --config, streams/compose.yaml]
    depends_on: { monitor: *healthy }
    # It serves no port, and exits when it cannot publish.
    healthcheck: { disable: true }

  own-broker:
    <<: *program
    profiles: [own-broker]
    command: [run, --config, streams/compose-own-broker.yaml]
    ports: ['127.0.0.1:8080:8080']
    environment:
      KAFKA_BROKER:
    env_file: [{ path: .env, required: false }]
    extra_hosts: ['host.docker.internal:host-gateway']
    depends_on: { influxdb-users: *done, grafana: { condition: service_started } }

volumes:
  kafka:
  influxdb:
  grafana:
  monitor:
  grafana-login:
  monitor-login:
