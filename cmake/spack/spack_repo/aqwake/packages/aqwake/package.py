"""aqwake's recipe for Spack 1.0 or later. docs/clusters.md shows its use."""

from pathlib import Path

from spack.package import depends_on, find, license, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Aqwake(CMakePackage):
    """A plasma wakefield simulator in the advanced quasistatic approximation."""

    # The clone that holds this recipe.
    git = Path(__file__).resolve().parents[6].as_uri()

    license("BSD-3-Clause")

    version("main", branch="main")

    variant("mpi", default=True, description="Share a run among MPI ranks")
    variant("openmp", default=True, description="Use threads")
    variant("single", default=False, description="Keep the plasma's jets in single precision")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.22:", type="build")
    depends_on("pkgconfig", type="build")
    # For its copy of the font DejaVu Sans, which is compiled in and has no package of its own.
    depends_on("py-matplotlib", type="build")

    # docs/install.md says why later versions are left out.
    depends_on("kokkos@3.4:4.6 +pic ~cuda ~rocm")
    depends_on("kokkos +openmp", when="+openmp")
    depends_on("kokkos +serial ~openmp ~threads", when="~openmp")
    depends_on("kokkos-kernels@3.4:4.6")
    depends_on("hdf5 ~mpi")
    depends_on("cli11@2 +pic")
    depends_on("tomlplusplus@3")
    depends_on("muparser")
    depends_on("libzip")
    depends_on("liblzf")
    depends_on("fmt +pic")
    depends_on("nlohmann-json@3")
    depends_on("cairo +ft +png")
    depends_on("freetype")
    depends_on("mpi", when="+mpi")

    def cmake_args(self) -> list[str]:
        fonts = self.spec["py-matplotlib"].prefix
        return [
            self.define("AQWAKE_BACKEND", "openmp" if self.spec.satisfies("+openmp") else "serial"),
            self.define("AQWAKE_BUILD_KOKKOS", False),
            self.define("AQWAKE_NATIVE", False),  # Spack sets the flags of its own target
            self.define("AQWAKE_TESTS", False),
            self.define("AQWAKE_FONT", find(fonts, "DejaVuSans.ttf")[0]),
            self.define("AQWAKE_FONT_LICENSE", find(fonts, "LICENSE_DEJAVU")[0]),
            self.define_from_variant("AQWAKE_MPI", "mpi"),
            self.define_from_variant("AQWAKE_SINGLE_PRECISION", "single"),
        ]
