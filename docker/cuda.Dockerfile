# aqwake on NVIDIA GPUs. From the top of the checkout:
#   docker build -f docker/cuda.Dockerfile -t aqwake:cuda .
FROM nvidia/cuda:13.0.0-devel-ubuntu24.04

WORKDIR /usr/src/aqwake
# The set-up stands in layers of its own, so that a change of the sources does not repeat it.
COPY cmake/setup cmake/setup
RUN bash cmake/setup/packages.sh build mpi cuda && rm -rf /var/lib/apt/lists/*
# This one also runs on an H100.
ARG GPU_ARCH=AMPERE80
RUN bash cmake/setup/kokkos.sh cuda "$GPU_ARCH"

COPY . .
RUN make install PRESET=cuda PREFIX=/usr/local \
      CMAKE_ARGS="-DAQWAKE_TESTS=OFF -DAQWAKE_NATIVE=OFF -DAQWAKE_GPU_ARCH=$GPU_ARCH" \
    && make clean

WORKDIR /data
ENTRYPOINT ["aqwake"]
CMD ["--help"]
