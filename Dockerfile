FROM python:3.11-slim-trixie

ENV PYTHONUNBUFFERED=1 \
    WARDROSTER_DATA=/data \
    WARDROSTER_CACHE=/opt/kernels \
    NUMBA_CPU_NAME=generic

COPY requirements.txt /tmp/source/
RUN pip install --no-cache-dir --requirement /tmp/source/requirements.txt
COPY . /tmp/source
RUN pip install --no-cache-dir --no-deps /tmp/source \
    && rm -r /tmp/source \
    && useradd --system --uid 10001 --create-home wardroster \
    && install --directory --owner wardroster /data /opt/kernels

USER 10001
WORKDIR /data
# For a generic processor, so that the kernels also fit hosts other than the one that built this.
RUN python -c "from solver.solving import METHODS, prepare_method; [*map(prepare_method, METHODS)]"

EXPOSE 8000
CMD ["wardroster", "run", "web", "--host", "0.0.0.0"]
