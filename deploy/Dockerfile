# From the root of the source tree:
#   docker build -f deploy/Dockerfile -t linelight .
# docs/operating.md shows how to run it.

FROM debian:12-slim AS build
WORKDIR /source
COPY deploy/install-deps deploy/
RUN deploy/install-deps package
COPY . .
RUN deploy/build-deb /package

FROM debian:12-slim
COPY --from=build /package /package
# The user comes first, so that its number is fixed. The token that the package makes would be the
# same in every container, so it goes.
RUN useradd --uid 10001 --user-group --home-dir /var/lib/linelight --shell /usr/sbin/nologin linelight \
    && apt-get update \
    && apt-get install --yes --no-install-recommends /package/linelight_*.deb \
    && rm -r /etc/linelight/write-token /package /var/lib/apt/lists/*
USER 10001:10001
WORKDIR /var/lib/linelight
VOLUME /var/lib/linelight
# On this address the daemon starts only with --token-file or --read-only.
ENV LINELIGHT_LISTEN=0.0.0.0:8080
EXPOSE 8080
ENTRYPOINT ["linelight"]
CMD ["serve"]
