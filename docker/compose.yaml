# Neo4j, the dashboard and the command. There is no built-in password: set NEO4J_PASSWORD
# (8 characters or more) in the environment or in docker/.env.
#
#   docker compose -f docker/compose.yaml up --detach --wait
#   docker compose -f docker/compose.yaml run --rm stablelattice ingest teachers.yaml
name: stablelattice

x-client: &client
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    NEO4J_URI: bolt://neo4j:7687
    NEO4J_USERNAME: neo4j
    NEO4J_PASSWORD: ${NEO4J_PASSWORD:?choose a password of at least 8 characters}
  depends_on:
    neo4j:
      condition: service_healthy
  init: true

services:
  neo4j:
    image: neo4j:5.26.30-community
    # The image's own NEO4J_AUTH cannot take a password that starts with "-" or holds a "/".
    command:
      - sh
      - -c
      - >-
        neo4j-admin dbms set-initial-password -- "$$PASSWORD"
        && exec /startup/docker-entrypoint.sh neo4j
    environment:
      PASSWORD: ${NEO4J_PASSWORD:?choose a password of at least 8 characters}
      NEO4J_server_memory_heap_max__size: ${HEAP:-1g}
      NEO4J_server_memory_pagecache_size: 512m
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - neo4j-data:/data
    healthcheck:
      test:
        - CMD-SHELL
        - NEO4J_USERNAME=neo4j NEO4J_PASSWORD="$$PASSWORD" cypher-shell "RETURN 1"
      interval: 10s
      timeout: 20s
      retries: 6
      start_period: 90s
    stop_grace_period: 1m
    restart: unless-stopped

  dashboard:
    <<: *client
    # It has no login, so its port is published on loopback alone.
    command: [dashboard, --host, 0.0.0.0, --port, "8050", --no-browser]
    ports:
      - 127.0.0.1:8050:8050
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8050/assets/page.css")
      interval: 10s
      timeout: 10s
      start_period: 30s
    restart: unless-stopped

  stablelattice:
    <<: *client
    profiles: [command]
    volumes:
      - ${MARKETS:-../examples}:/data:ro

volumes:
  neo4j-data:
