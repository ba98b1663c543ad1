# How bmv uses Temporal. This file holds the defaults. To change some, write just those in a
# temporal.yaml of your own: the file named by BMV_TEMPORAL_CONFIG, else the one in the store,
# else the one in the current folder. Durations are written 500ms, 30s, 5m, 6h or 30d.

# With no address, bmv runs Temporal's dev server on loopback. Temporal's own variables
# (TEMPORAL_ADDRESS, TEMPORAL_API_KEY, TEMPORAL_TLS_...) win over this section.
connection: {}
#   address: temporal.example.com:7233
#   namespace: indices
#   apiKeyFile: /run/secrets/temporal-key
#   tls: true
# or, for certificates:
#   tls: { caFile: ca.pem, certFile: client.pem, keyFile: client.key, serverName: temporal }

# Free ports are chosen unless you fix them.
devServer: {}
#   port: 7233
#   uiPort: 8233

# One queue serves one store. Its name also starts the ids of the schedules.
taskQueue: bmv

worker:
  # Steps share one JavaScript thread. For more throughput start more workers.
  concurrentSteps: 2
  # How long a stopping worker lets its steps finish before it hands them back.
  shutdownGrace: 20s
  # Where `bmv worker` serves Prometheus metrics, at /metrics. Off unless set.
  # metrics: 127.0.0.1:9464

steps:
  timeout: 2h
  # A step that is silent for this long goes to another worker. At least 2s.
  heartbeatTimeout: 30s
  # For passing faults. Bad input fails at once. initialInterval may not pass maximumInterval.
  retry:
    maximumAttempts: 5
    initialInterval: 1s
    backoffCoefficient: 2
    maximumInterval: 1m

inbox:
  # Relative to the store.
  folder: inbox
  # A file changed more recently than this may still be being written.
  settleFor: 30s
  # What must reach the day before a run goes on. fx counts only in a store that has it.
  waitFor: [prices, fx]
  # The close that a file of trades gives: last, or vwap20 for the last 20 minutes' weighted price.
  close: last
  checkEvery: 1m
  # How long a run waits for data, or for a held result to be released, from the scheduled time.
  deadline: 6h

timeZone: America/Mexico_City
# Runs missed in an outage of up to this long are made up, in order.
catchUp: 365d

# Cron says when to look; the exchange's calendar says whether anything is due. Each schedule also
# takes indices: [ipc, ipc@official, my-what-if] and estimateBursatilidad: true. Set one to false to do without it.
# A schedule holds back results that rest on suspect data. strict: false publishes them, marked, and
# suspectAbove: 25 is the effect, in basis points, from which data counts as suspect.
schedules:
  close:
    cron: 0 17 * * MON-FRI
  month-end:
    cron: 30 17 24-31 * MON-FRI
  review:
    cron: 0 18 * * MON-FRI
