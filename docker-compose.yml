# Needs a file .env with the three variables that have no default; see docs/operating.md.

x-relphi: &relphi
  build: .
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgresql://relphi:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgresql/relphi
    REDIS_URL: redis://redis/0
    RELPHI_SECRET_KEY: ${RELPHI_SECRET_KEY:?set RELPHI_SECRET_KEY}
    RELPHI_URL: ${RELPHI_URL:?set RELPHI_URL to the address that people will open}
    RELPHI_LISTEN: 0.0.0.0:8000
    RELPHI_TIME_ZONE: ${RELPHI_TIME_ZONE:-UTC}
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
  volumes:
    - data:/data
  depends_on:
    setup:
      condition: service_completed_successfully

x-patience: &patience
  interval: 30s
  timeout: 20s
  start_period: 60s

services:
  postgresql:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: relphi
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first, temporary server listens only on its socket.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "relphi"]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", ""]  # the database is the truth, so this keeps nothing
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

  setup:
    <<: *relphi
    command: ["relphi", "part", "setup"]
    restart: "no"
    depends_on:
      postgresql:
        condition: service_healthy
      redis:
        condition: service_healthy

  web:
    <<: *relphi
    command: ["relphi", "part", "web"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      <<: *patience
      test: ["CMD", "relphi", "part", "web", "--check"]

  worker:
    <<: *relphi
    command: ["relphi", "part", "worker"]
    healthcheck:
      <<: *patience
      test: ["CMD", "relphi", "part", "worker", "--check"]

  simulations:
    <<: *relphi
    command: ["relphi", "part", "simulations"]
    healthcheck:
      <<: *patience
      test: ["CMD", "relphi", "part", "simulations", "--check"]

  beat:
    <<: *relphi
    command: ["relphi", "part", "beat"]
    healthcheck:
      <<: *patience
      test: ["CMD", "relphi", "part", "beat", "--check"]

volumes:
  data:
  database:
