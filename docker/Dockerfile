# From the root of the checkout: docker build -f docker/Dockerfile -t dibit .
# Debian 12's librtlsdr is too old for the RTL-SDR Blog V4.
FROM node:20-trixie-slim AS build
RUN apt-get update \
 && apt-get install --yes --no-install-recommends python3 make g++ \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/dibit
COPY package.json package-lock.json tsconfig*.json ./
COPY native-bindings native-bindings
COPY scripts scripts
COPY src src
# The base image has Node's headers, so node-gyp does not download them. The optional speaker package is not needed.
# better-sqlite3 is optional too, but the history needs it, so the build checks that it loads.
RUN npm_config_nodedir="$(dirname "$(dirname "$(command -v node)")")" npm ci \
 && npm prune --omit=dev --ignore-scripts \
 && rm -rf node_modules/speaker node_modules/better-sqlite3/deps node_modules/better-sqlite3/build/Release/obj* \
 && node --eval 'new (require("better-sqlite3"))(":memory:")'

FROM node:20-trixie-slim
RUN apt-get update \
 && apt-get install --yes --no-install-recommends librtlsdr0 libhackrf0 ffmpeg \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/dibit
COPY --from=build /opt/dibit/package.json ./
COPY --from=build /opt/dibit/node_modules node_modules
COPY --from=build /opt/dibit/dist dist
COPY --from=build /opt/dibit/native-bindings/build/Release/*.node native-bindings/build/Release/
COPY --from=build /opt/dibit/src/console/static src/console/static
COPY docker/dibit.yaml /etc/dibit/dibit.yaml
RUN ln -s /opt/dibit/dist/cli/main.js /usr/local/bin/dibit \
 && install --directory --owner node --group node /data
ENV DIBIT_STATE_DIR=/data/state
USER node
WORKDIR /data
EXPOSE 8480
ENTRYPOINT ["dibit"]
CMD ["run", "/etc/dibit/dibit.yaml"]
