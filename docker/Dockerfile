# From the top of the checkout: docker build -f docker/Dockerfile -t dibit .
FROM node:20-bookworm-slim AS build
RUN apt-get update \
 && apt-get install --yes --no-install-recommends python3 make g++ \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/dibit
COPY package.json package-lock.json tsconfig.json ./
COPY native-bindings native-bindings
COPY src src
# The image holds Node's headers, so node-gyp need not fetch them. A container has no use for the optional speaker.
RUN npm_config_nodedir=/usr/local npm ci \
 && npm prune --omit=dev --omit=optional --ignore-scripts \
 && chmod +x dist/cli/main.js

FROM node:20-bookworm-slim
RUN apt-get update \
 && apt-get install --yes --no-install-recommends librtlsdr0 libhackrf0 \
 && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/dibit
COPY --from=build /opt/dibit/package.json ./
COPY --from=build /opt/dibit/node_modules node_modules
COPY --from=build /opt/dibit/dist dist
COPY --from=build /opt/dibit/native-bindings/build/Release/*.node native-bindings/build/Release/
COPY config/network.yaml /etc/dibit/dibit.yaml
RUN ln -s /opt/dibit/dist/cli/main.js /usr/local/bin/dibit \
 && install --directory --owner node --group node /data
USER node
WORKDIR /data
EXPOSE 8480
ENTRYPOINT ["dibit"]
CMD ["run", "/etc/dibit/dibit.yaml"]
