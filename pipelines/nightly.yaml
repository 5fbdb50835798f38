# A production night: prices from Kafka, results to Postgres, alerts back to Kafka.
db: ${DATABASE_URL}
kafka:
  brokers: ${KAFKA_BROKERS}
  topic: ${KAFKA_TOPIC:-prices.eod}
  group: ${KAFKA_GROUP:-tailwatch}
  # tls: true
  # sasl:
  #   mechanism: scram-sha-512
  #   username: ${KAFKA_USERNAME}
  #   password: ${KAFKA_PASSWORD}
metrics_host: ${METRICS_HOST:-127.0.0.1} # with --follow

models: [garch-evt, care]
window: 1000
levels: [0.95, 0.975, 0.99]
sides: [long, short]

# assets:
#   WTI: { returns: absolute, position: 5000, zone: America/New_York }
# portfolios:
#   BOOK: { weights: { AAPL: 0.6, XOM: 0.6, SPX: -0.2 }, value: 25000000, models: [dcc] }
