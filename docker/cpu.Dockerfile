# aqwake on CPUs, with OpenMP and MPI. From the top of the checkout:
#   docker build -f docker/cpu.Dockerfile -t aqwake:cpu .
FROM debian:12-slim

WORKDIR /usr/src/aqwake
# The set-up stands in layers of its own, so that a change of the sources does not repeat it.
COPY cmake/setup cmake/setup
RUN bash cmake/setup/packages.sh build mpi && rm -rf /var/lib/apt/lists/*
# AVX2. Give x86-64-v4 for AVX-512, or armv8-a on Arm.
ARG CPU_ARCH=x86-64-v3
RUN bash cmake/setup/kokkos.sh openmp

COPY . .
RUN make install PRESET=portable PREFIX=/usr/local CMAKE_ARGS="-DAQWAKE_TESTS=OFF -DCMAKE_CXX_FLAGS=-march=$CPU_ARCH" \
    && make clean

WORKDIR /data
ENTRYPOINT ["aqwake"]
CMD ["--help"]
