# Wardroster for a hospital. Put the settings in .env beside this file: see docs/operations.md.
x-rotated: &rotated
  driver: json-file
  options: {max-size: 20m, max-file: "5"}

x-wardroster: &wardroster
  logging: *rotated
  build: .
  init: true
  restart: unless-stopped
  environment:
    WARDROSTER_URL: ${WARDROSTER_URL:?set it to the address that people use}
    WARDROSTER_SECRET_KEY: ${WARDROSTER_SECRET_KEY:?make one with openssl rand -hex 32}
    DATABASE_URL: postgres://wardroster:${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}@postgres:5432/wardroster
    REDIS_URL: redis://redis:6379/0
    WARDROSTER_THREADS: ${WARDROSTER_THREADS:-}
    WARDROSTER_WEB_PROCESSES: ${WARDROSTER_WEB_PROCESSES:-}
    WARDROSTER_BACKUPS: ${WARDROSTER_BACKUPS:-}
    WARDROSTER_PUSH_HOSTS: ${WARDROSTER_PUSH_HOSTS:-}
    SMTP_HOST: ${SMTP_HOST:-}
    SMTP_PORT: ${SMTP_PORT:-}
    SMTP_USER: ${SMTP_USER:-}
    SMTP_PASSWORD: ${SMTP_PASSWORD:-}
    SMTP_FROM: ${SMTP_FROM:-}
    SMTP_TLS: ${SMTP_TLS:-}
    SMTP_HELO: ${SMTP_HELO:-}
    SMTP_CONNECTIONS: ${SMTP_CONNECTIONS:-}
    OIDC_ISSUER: ${OIDC_ISSUER:-}
    OIDC_CLIENT_ID: ${OIDC_CLIENT_ID:-}
    OIDC_CLIENT_SECRET: ${OIDC_CLIENT_SECRET:-}
    OIDC_NAME: ${OIDC_NAME:-}
    OIDC_SCOPES: ${OIDC_SCOPES:-}
    OIDC_AUTH_METHOD: ${OIDC_AUTH_METHOD:-}
    OIDC_SIGN_OUT: ${OIDC_SIGN_OUT:-}
    WARDROSTER_PASSWORDS: ${WARDROSTER_PASSWORDS:-}
    SSL_CERT_FILE: ${SSL_CERT_FILE:+/etc/wardroster/authorities.pem}
  volumes:
    - &authorities ${SSL_CERT_FILE:-/dev/null}:/etc/wardroster/authorities.pem:ro

x-checked: &checked
  interval: 20s
  timeout: 15s
  retries: 3
  start_period: 2m

services:
  web:
    <<: *wardroster
    command: [wardroster, run, web, --host, 0.0.0.0]
    # For the TLS proxy on this host alone.
    ports: ["127.0.0.1:${PORT:-8000}:8000"]
    volumes: ["backups:/data", *authorities]
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      <<: *checked
      test: [CMD, wardroster, check, web]

  worker:
    <<: *wardroster
    command: [wardroster, run, worker]
    # The web server is healthy once it has migrated the database.
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      <<: *checked
      test: [CMD, wardroster, check, worker]

  scheduler:
    <<: *wardroster
    command: [wardroster, run, scheduler]
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      <<: *checked
      test: [CMD, wardroster, check, scheduler]

  postgres:
    # With its Debian release, since another one sorts text differently and spoils the indexes.
    image: postgres:15-trixie
    logging: *rotated
    restart: unless-stopped
    environment:
      POSTGRES_USER: wardroster
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      <<: *checked
      # Over TCP, which the server that only sets up a new database does not listen on.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, wardroster]

  redis:
    image: redis:7
    logging: *rotated
    restart: unless-stopped
    # It need keep nothing: the scheduler sends lost messages again.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      <<: *checked
      test: [CMD, redis-cli, ping]

volumes:
  database:
  backups:
