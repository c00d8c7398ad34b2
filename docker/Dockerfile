# From the repository's root: docker build -f docker/Dockerfile -t fesolve .
# BASE is any image of Debian or Ubuntu.
ARG BASE=debian:bookworm-slim
FROM ${BASE}

WORKDIR /opt/fesolve
COPY environment.yml ./
COPY scripts/environment.sh scripts/install_with_rattler.py scripts/
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates python3-venv \
 && root=/opt/fesolve FESOLVE_CACHE=/opt/conda sh -c '. scripts/environment.sh && ln -s "$prefix" /opt/conda/env' \
 && rm -rf /opt/conda/packages /root/.cache /var/lib/apt/lists/*

ENV PATH=/opt/conda/env/bin:$PATH CONDA_PREFIX=/opt/conda/env FESOLVE_CACHE=/var/cache/fesolve \
    PYTHONNOUSERSITE=1 FI_PROVIDER=tcp
COPY pyproject.toml README.md LICENSE ./
COPY fesolve fesolve
COPY meshes meshes
COPY docker docker
# The cache is open to all, since the image runs under any user id.
RUN python -m pip install --no-cache-dir ".[tdms,uff,sweep]" && python docker/compile_forms.py \
 && chmod -R a+rwX /var/cache/fesolve && mkdir -m 777 /data

WORKDIR /data
ENTRYPOINT ["/bin/sh", "/opt/fesolve/docker/entrypoint.sh"]
CMD ["--help"]
