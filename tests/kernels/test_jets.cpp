#include "kernels/jets/deposit.hpp"
#include "support/catch.hpp"

#include <limits>
#include <random>
#include <vector>

namespace {

using namespace aqwake;
using namespace aqwake::kernels;
constexpr double round_off = 200 * std::numeric_limits<JetReal>::epsilon();

Mesh planar_mesh() {
  Mesh mesh;
  mesh.nodes = 201;
  mesh.axis_node = 100;
  mesh.per_dx = 10;
  mesh.wall = 10;
  mesh.jet_wall = 9.8;
  return mesh;
}

/// Fields that are the same on all nodes.
struct UniformFields {
  std::vector<JetQuad> in_plane, out_of_plane;
  PushSetting setting;

  UniformFields(const JetQuad& in, const JetQuad& out)
      : in_plane(203, in),
        out_of_plane(203, out), setting{planar_mesh(), &in_plane[1], &out_of_plane[1],
                                        nullptr,       -1,           1e6} {}
};

template <class Model>
Jet pushed(const Jet& jet, const PushSetting& setting, JetReal length, int substeps) {
  JetBatch<Model, 1> batch{};
  batch.set(0, jet);
  batch.length[0] = length / JetReal(substeps);
  batch.remaining[0] = JetReal(substeps);
  batch.finish_substeps(setting);
  return batch.get(0);
}

} // namespace

TEST_CASE("the shape keeps a particle's charge and its centre") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(-9.8, 9.8);
  const Mesh mesh = planar_mesh();
  for (int k = 0; k < 200; ++k) {
    const double x = uniform(random);
    const auto shape = shape_at<Geometry::planar>(mesh, std::abs(x), std::copysign(1.0, x));
    CHECK(shape.below + shape.at + shape.above == Approx(1).epsilon(1e-14));
    CHECK(shape.node + shape.above - shape.below == Approx(100 + 10 * x).epsilon(1e-14));
  }
}

TEST_CASE("a position that is not a number stays on the grid") {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK(shape_at<Geometry::planar>(planar_mesh(), at_most(nan, 9.8), 1.0).node == 198);
}

TEST_CASE("values between nodes are exact for a parabola") {
  const Mesh mesh = planar_mesh();
  std::vector<double> row(202);
  for (std::size_t l = 0; l < row.size(); ++l) {
    row[l] = std::pow((static_cast<double>(l) - 100) / 10 - 1, 2);
  }
  CHECK(value_at(mesh, row.data(), -3.14) == Approx(4.14 * 4.14).epsilon(1e-13));
}

TEST_CASE("a jet in a plane wave keeps its canonical momentum and its γ − p_z") {
  const UniformFields wave({{2, 0, 0, 0}}, {});
  const Jet jet = pushed<JetModel<Geometry::planar, false>>({}, wave.setting, 1, 5);
  CHECK(jet.px == Approx(-2).epsilon(round_off));
  CHECK(jet.psi == 0);
  CHECK(jet.x == Approx(-1).epsilon(round_off));
}

TEST_CASE("a jet gyrates in B_z with an error of second order") {
  const UniformFields solenoid({}, {{0, 1, 0, 0}});
  const auto error = [&](int substeps) {
    const Jet jet =
        pushed<JetModel<Geometry::planar, true>>({0, 0, 0.5, 0, 0}, solenoid.setting, 1, substeps);
    return std::hypot(jet.px - 0.5 * std::cos(1.0), jet.py - 0.5 * std::sin(1.0));
  };
  CHECK(error(10) < 1e-3);
  CHECK(error(10) / error(20) == Approx(4).epsilon(0.02));
}

TEST_CASE("packing the fast jets of a tile changes none of them") {
  using Model = JetModel<Geometry::planar, true>;
  const UniformFields fields({{0.3F, -0.2F, 0.5, 0}}, {{0.1F, 0.4F, 0.2F, 0}});
  std::mt19937 random(4);
  std::uniform_real_distribution<JetReal> uniform(-0.5, 0.5);
  JetBatch<Model, 64> batch{};
  std::vector<Jet> expected;
  for (int i = 0; i < 64; ++i) {
    const Jet jet{uniform(random), 0, uniform(random), uniform(random), uniform(random)};
    const int substeps = static_cast<int>(random() % 4);
    batch.set(i, jet);
    batch.length[i] = JetReal(0.1);
    batch.remaining[i] = JetReal(substeps);
    expected.push_back(
        substeps > 0 ? pushed<Model>(jet, fields.setting, JetReal(0.1 * substeps), substeps) : jet);
  }
  batch.finish_substeps(fields.setting);
  for (int i = 0; i < 64; ++i) {
    CHECK(batch.x[i] == Approx(expected[i].x).margin(round_off));
    CHECK(batch.py[i] == Approx(expected[i].py).margin(round_off));
    CHECK(batch.psi[i] == Approx(expected[i].psi).margin(round_off));
  }
}

TEST_CASE("a team's scratch deposit equals the plain one, inside its window and outside") {
  constexpr int nodes = 1500;
  std::vector<JetQuad> plain(nodes), through_scratch(nodes);
  std::vector<JetReal> plain_y(nodes), through_scratch_y(nodes);
  std::vector<JetReal> scratch(ScratchGrid::bytes / sizeof(JetReal), 7);
  const OwnGrid own{plain.data(), plain_y.data()};
  const ScratchGrid shared({through_scratch.data(), through_scratch_y.data()}, scratch.data(), 400);
  shared.clear(SerialWorker{});
  ShapeBatch<1> shapes{};
  for (int node = 1; node + 1 < nodes; ++node) {
    const auto value = JetReal(node);
    shapes.set(0, {node, 0.25, 0.625, 0.125});
    own.add(shapes, 0, {value, 2, 3, -value});
    shared.add(shapes, 0, {value, 2, 3, -value});
    own.add_y(shapes, 0, value);
    shared.add_y(shapes, 0, value);
  }
  shared.flush(SerialWorker{});
  CHECK(plain_y == through_scratch_y);
  CHECK(std::equal(plain.begin(), plain.end(), through_scratch.begin(),
                   [](const JetQuad& a, const JetQuad& b) {
                     return std::equal(a.values, a.values + 4, b.values);
                   }));
}
