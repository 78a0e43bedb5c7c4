#!/bin/sh
# Gives compose's InfluxDB an administrator for the monitor and a reader for Grafana. Each password
# is random, and is kept in LOGINS/USER/influx.env. It is safe to run at every start.
# Usage: influx-users.sh URL DATABASE LOGINS
set -eu
url=$1 database=$2 logins=$3

password_of() {
  file=$logins/$1/influx.env
  if [ ! -s "$file" ]; then
    echo "INFLUX_LOGIN_PASSWORD=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')" >"$file"
  fi
  cut -d= -f2 "$file"
}
monitor=$(password_of monitor)
grafana=$(password_of grafana)

# A server with no users yet ignores the login, and accepts only its first administrator.
run() {
  answer=$(curl -sS --noproxy '*' --user "monitor:$monitor" --data-urlencode "q=$1" "$url/query")
  case $answer in
    *'user already exists'*) ;;
    *'"error"'*)
      echo "InfluxDB would not set up its users: $answer" >&2
      exit 1
      ;;
  esac
}

run "CREATE USER monitor WITH PASSWORD '$monitor' WITH ALL PRIVILEGES"
run "CREATE DATABASE \"$database\""
run "CREATE USER grafana WITH PASSWORD '$grafana'"
run "SET PASSWORD FOR grafana = '$grafana'"
run "GRANT READ ON \"$database\" TO grafana"
