FROM python:3.12-slim AS build
COPY . /source
RUN python -m venv /opt/relphi \
    && /opt/relphi/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.12-slim
RUN useradd --create-home --uid 10001 relphi \
    && install -d -o relphi -m 700 /data
COPY --from=build /opt/relphi /opt/relphi
ENV PATH=/opt/relphi/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    RELPHI_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/data/compiled
USER relphi
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["relphi", "serve", "--host", "0.0.0.0"]
