# aqwake on AMD GPUs. From the top of the checkout:
#   docker build -f docker/hip.Dockerfile -t aqwake:hip .
FROM debian:12-slim

WORKDIR /usr/src/aqwake
# The set-up stands in layers of its own, so that a change of the sources does not repeat it.
COPY cmake/setup cmake/setup
RUN bash cmake/setup/packages.sh build mpi hip && rm -rf /var/lib/apt/lists/*
ARG GPU_ARCH=AMD_GFX908
RUN bash cmake/setup/kokkos.sh hip "$GPU_ARCH"

COPY . .
RUN make install PRESET=hip PREFIX=/usr/local \
      CMAKE_ARGS="-DAQWAKE_TESTS=OFF -DAQWAKE_NATIVE=OFF -DAQWAKE_GPU_ARCH=$GPU_ARCH" \
    && make clean

WORKDIR /data
ENTRYPOINT ["aqwake"]
CMD ["--help"]
