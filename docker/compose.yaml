# A scheduler, workers, and a sweep that uses them. From the folder that holds the sweep file:
#   docker compose -f PATH/compose.yaml run --rm sweep STUDY.toml
# No port is published: whoever reaches a Dask scheduler can run code on its workers.
x-image: &image
  image: fesolve
  init: true
  pull_policy: never

services:
  scheduler:
    <<: *image
    # Only this service builds the image, since builds of one tag collide. The others depend on it.
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        BASE: ${BASE:-debian:bookworm-slim}
    pull_policy: build
    command: [dask, scheduler, --no-dashboard]
  worker:
    <<: *image
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-dashboard]
    user: "65534"
    depends_on: [scheduler]
    deploy:
      replicas: ${WORKERS:-2}
  sweep:
    <<: *image
    entrypoint: [/bin/sh, /opt/fesolve/docker/entrypoint.sh, sweep, --scheduler, "tcp://scheduler:8786"]
    volumes: ["${PWD}:/data"]
    depends_on: [worker]
    profiles: [sweep]
