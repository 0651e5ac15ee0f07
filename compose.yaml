# A gateway, a worker, Redis and PostgreSQL. The settings come from .env; docs/deployment.md has the steps.
name: tiergate

x-tiergate: &tiergate
  build: .
  restart: unless-stopped
  init: true
  # Calls and jobs in flight get 25 s to finish.
  stop_grace_period: 40s
  env_file: .env
  environment:
    HOST: 0.0.0.0
    PORT: "8080"
    DATABASE_URL: postgres://tiergate:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/tiergate
    REDIS_URL: redis://redis:6379
    TIERGATE_SECRET: ${TIERGATE_SECRET:?Set it in .env}
  volumes:
    - ./prompts:/gateway/prompts:ro
    - ./config:/gateway/config:ro
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  gateway:
    <<: *tiergate
    command: [serve, --no-worker]
    ports:
      - 127.0.0.1:8080:8080

  worker:
    <<: *tiergate
    command: [worker, --port, "8080"]

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --maxmemory-policy, noeviction]
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  postgres:
    image: postgres:15-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: tiergate
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tiergate]
      interval: 5s

volumes:
  redis:
  postgres:
