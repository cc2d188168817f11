# PostgreSQL, two Manyview nodes, and a proxy in front of them. Each node's log has a sign-in link.
name: manyview

x-node: &node
  build:
    context: ..
    dockerfile: infra/Dockerfile
  restart: unless-stopped
  init: true
  environment:
    DATABASE_URL: postgres://manyview:${POSTGRES_PASSWORD}@database:5432/manyview
    MANYVIEW_TOKEN: ${MANYVIEW_TOKEN:-}
    MANYVIEW_PUBLIC_URL: ${MANYVIEW_PUBLIC_URL:-}
    MANYVIEW_MAX_PARTS: ${MANYVIEW_MAX_PARTS:-}
    MANYVIEW_OIDC_ISSUER: ${MANYVIEW_OIDC_ISSUER:-}
    MANYVIEW_OIDC_CLIENT_ID: ${MANYVIEW_OIDC_CLIENT_ID:-}
    MANYVIEW_OIDC_CLIENT_SECRET: ${MANYVIEW_OIDC_CLIENT_SECRET:-}
    MANYVIEW_OIDC_DOMAINS: ${MANYVIEW_OIDC_DOMAINS:-}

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

  # Nodes reach each other by their host names.
  node-a:
    <<: *node
    hostname: node-a
    depends_on:
      database:
        condition: service_healthy

  # It starts second, so that only one of the two stores the examples.
  node-b:
    <<: *node
    hostname: node-b
    depends_on:
      node-a:
        condition: service_healthy

  proxy:
    image: caddy:2
    restart: unless-stopped
    depends_on: [node-a, node-b]
    environment:
      MANYVIEW_SITE: "${MANYVIEW_PUBLIC_URL:-:8080}"
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      # Without it, Caddy would ask for new certificates at every start.
      - certificates:/data
    ports:
      # For a public address. Port 80 redirects, and answers the certificate authority.
      - "80:80"
      - "443:443"
      - "443:443/udp"
      # Without a public address, for this computer alone.
      - "127.0.0.1:8080:8080"

volumes:
  database:
  certificates:
