# One host and one network. Copy deploy/example.env to .env first; docs/runbook.md has the rest.
name: gatehouse

x-settings: &settings
  DATABASE_URL: postgres://gatehouse:${POSTGRES_PASSWORD:?set it in .env}@postgres/gatehouse
  GATEHOUSE_SECRET_KEY: ${SECRET_KEY:?set it in .env}
  GATEHOUSE_NETWORKS: main
  GATEHOUSE_NETWORK_MAIN_RPC_URL: ${RPC_URL:?set it in .env}
  GATEHOUSE_NETWORK_MAIN_CHAIN_ID: ${CHAIN_ID:?set it in .env}

x-process: &process
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 25s
  depends_on:
    migrate: { condition: service_completed_successfully }
  healthcheck:
    test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/health/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"]
    interval: 10s
    timeout: 5s
    start_period: 30s

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: gatehouse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # By TCP, since the server that sets up a new volume listens on a socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=gatehouse]
      interval: 2s
      retries: 30

  migrate:
    build: .
    command: [migrate]
    environment: *settings
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *process
    command: [api]
    environment: *settings
    ports:
      # Plain HTTP, so it is offered only to a proxy on this host.
      - '127.0.0.1:3000:3000'

  worker:
    <<: *process
    command: [worker]
    environment:
      <<: *settings
      GATEHOUSE_WORKER_PORT: '3000'
      GATEHOUSE_NETWORK_MAIN_OPERATOR_KEY: ${OPERATOR_KEY:?set it in .env}
    deploy:
      replicas: 2

volumes:
  database:
