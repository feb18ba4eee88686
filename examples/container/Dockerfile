# NOT RUN by this project's tests, which have no container engine.
# From the root of the clone: docker build -f examples/container/Dockerfile -t pipewright .

FROM node:22-bookworm AS build
WORKDIR /source
COPY . .
RUN make clean && make install DESTDIR=/stage

FROM node:22-bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates curl tini \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /state
COPY --from=build /stage/usr/local /usr/local
ENV PIPEWRIGHT_CONFIG=/etc/pipewright/jobs.yaml STATE_DIRECTORY=/state
USER 1000
WORKDIR /state
VOLUME /state
EXPOSE 9100
# tini reaps what jobs leave behind. And process 1 cannot die by a signal of its own, as the tools do.
ENTRYPOINT ["tini", "--"]
CMD ["run-job", "--daemon", "--listen", "0.0.0.0:9100"]
