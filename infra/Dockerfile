# Build from the project's root: docker build -f infra/Dockerfile -t manyview .
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY . .
# Installing ends with the build.
RUN npm ci --include=dev --no-audit --no-fund && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/examples examples
COPY --from=build /app/migrations migrations
RUN install -d -o node -g node /data
USER node
VOLUME /data
EXPOSE 8080
HEALTHCHECK --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8080/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
CMD ["node", "dist/node/cli.js", "serve", "--host", "0.0.0.0", "--port", "8080", "--data", "/data"]
