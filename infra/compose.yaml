# One Manyview server on PostgreSQL. The sign-in link is in its log.
name: manyview

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: manyview
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD to letters and digits}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "manyview"]
      interval: 2s
      retries: 30

  server:
    build:
      context: ..
      dockerfile: infra/Dockerfile
    restart: unless-stopped
    init: true
    depends_on:
      database:
        condition: service_healthy
    environment:
      DATABASE_URL: postgres://manyview:${POSTGRES_PASSWORD}@database:5432/manyview
      MANYVIEW_TOKEN: ${MANYVIEW_TOKEN:-}
    ports:
      - "127.0.0.1:8080:8080"

volumes:
  database:
