# The image for kuberay.yaml. From the project's folder:
#   docker build -f jobs/Dockerfile -t your-registry/flowray:1 .
FROM python:3.11-bookworm AS build
WORKDIR /source
COPY pyproject.toml setup.py MANIFEST.in constraints.txt README.md LICENSE ./
COPY flowray flowray
RUN python -m venv /opt/flowray \
    && /opt/flowray/bin/pip install --no-cache-dir -c constraints.txt '.[cluster,s3]'

FROM python:3.11-slim-bookworm
# Older KubeRay operators probe a pod with wget.
RUN apt-get update && apt-get install -y --no-install-recommends wget \
    && rm -rf /var/lib/apt/lists/* && useradd --create-home --uid 1000 flowray
COPY --from=build /opt/flowray /opt/flowray
# KubeRay may start Ray from a login shell, which resets PATH.
RUN ln -s /opt/flowray/bin/ray /opt/flowray/bin/flowray /usr/local/bin/
ENV PATH=/opt/flowray/bin:$PATH RAY_USAGE_STATS_ENABLED=0
USER 1000
WORKDIR /home/flowray
