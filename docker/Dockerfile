# The command and the dashboard. From the project's folder:
#   docker build -f docker/Dockerfile -t stablelattice .
FROM python:3.12-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY stablelattice stablelattice
COPY loaders loaders
COPY graph graph
COPY pipeline pipeline
RUN python -m venv /opt/stablelattice \
    && /opt/stablelattice/bin/pip install --no-cache-dir ".[cluster,dashboard,parquet,speed]"

FROM python:3.12-slim-bookworm
COPY --from=build /opt/stablelattice /opt/stablelattice
RUN useradd --uid 1000 --create-home stablelattice && install -d -o stablelattice /data
ENV PATH=/opt/stablelattice/bin:$PATH
USER stablelattice
WORKDIR /data
ENTRYPOINT ["stablelattice"]
CMD ["--help"]
