# A whole cluster on one machine. docs/operating.md gives the commands.
x-gosset: &gosset
  build: { context: .., dockerfile: infra/Dockerfile }
  environment:
    DATABASE_URL: postgres://gosset:${POSTGRES_PASSWORD:?set it to letters and digits}@postgres/gosset
    REDIS_URL: redis://redis
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }
  init: true
  restart: unless-stopped
  stop_grace_period: 30s

services:
  api:
    <<: *gosset
    ports: ['127.0.0.1:7400:7400']
    healthcheck:
      test:
        [
          CMD,
          node,
          -e,
          "fetch('http://127.0.0.1:7400/health/ready').then((answer) => process.exit(answer.ok ? 0 : 1))",
        ]
      interval: 15s

  worker:
    <<: *gosset
    command: [worker, --threads, '2']

  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: gosset
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, gosset]
      interval: 3s
      retries: 20
    restart: unless-stopped

  # The queue is rebuilt from Postgres, so it needs no disk.
  redis:
    image: redis:7
    command: [redis-server, --maxmemory-policy, noeviction, --save, '']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 3s
    restart: unless-stopped

volumes:
  postgres:
