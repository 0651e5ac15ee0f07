FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
WORKDIR /app
COPY --from=build /app/package.json /app/.env.example ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/prompts /gateway/prompts
COPY --from=build /app/config /gateway/config
RUN ln -s /app/dist/cli/main.js /usr/local/bin/tiergate \
  && ln -s /gateway/prompts /gateway/config /app \
  && install -d -o node -g node -m 700 /gateway/data

ENV NODE_ENV=production HOST=0.0.0.0 PORT=8080
USER node
WORKDIR /gateway
VOLUME /gateway/data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=5s --start-period=20s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/healthz`).then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["tiergate"]
CMD ["serve"]
