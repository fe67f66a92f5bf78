#include "io/meshes/vtu.hpp"

#include <cstring>
#include <map>
#include <set>

#include <Eigen/Geometry>

#include "support/wave_output.hpp"

namespace isotrope::test {
namespace {

using testing::HasSubstr;

template <class T>
std::vector<T> vtu_array(const std::string& file, const std::string& name) {
  const std::string digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  unsigned bits = 0;
  for (std::size_t at = file.find('>', file.find("Name=\"" + name)) + 1, k = 0; digits.find(file[at]) < 64;
       ++at, ++k) {
    bits = bits << 6U | digits.find(file[at]);
    if (k % 4 > 0) bytes += static_cast<char>(bits >> (6 - 2 * (k % 4)));
  }
  std::uint64_t length = 0;
  std::memcpy(&length, bytes.data(), sizeof length);
  EXPECT_EQ(length + sizeof length, bytes.size());
  std::vector<T> values((bytes.size() - sizeof length) / sizeof(T));
  std::memcpy(values.data(), bytes.data() + sizeof length, values.size() * sizeof(T));
  return values;
}

TEST_F(WaveOutput, AModeShapeJoinsItsBaysAndFollowsLambda) {
  const Complex k(2, -0.3);
  const auto wave = [&](double z) { return std::exp(Complex(0, -z) * k); };
  ComplexVector u = ComplexVector::Zero(cell.order);
  for (Row row = 1; row < cell.order; row += 3)
    u[row] = Complex(0, 5) * wave(cell.geometry.nodes[row / 3][2]);
  write_mode_shape(path() / "a", cell, u, wave(0.6), 3);
  const std::string file = read("a");
  const auto points = vtu_array<Point>(file, "position");
  const auto real = vtu_array<float>(file, "real");
  const auto imaginary = vtu_array<float>(file, "imaginary");
  ASSERT_EQ(points.size(), 15 * 13);
  for (std::size_t n = 0; n < points.size(); ++n) {
    EXPECT_LE(std::abs(Complex(real[3 * n + 1], imaginary[3 * n + 1]) - wave(points[n][2])), 1e-7);
  }
  double volume = 0;
  for (const auto& nodes : vtu_array<std::array<std::int64_t, 10>>(file, "connectivity")) {
    const auto at = [&](int node) -> Eigen::Vector3d {
      return Eigen::Vector3d(points[nodes[node]].data()) - Eigen::Vector3d(points[nodes[0]].data());
    };
    for (int a = 0; a < 3; ++a)
      volume +=
          at(1)[a] * (at(2)[(a + 1) % 3] * at(3)[(a + 2) % 3] - at(2)[(a + 2) % 3] * at(3)[(a + 1) % 3]) / 6;
    EXPECT_LE(
        (2 * at(4) - at(1)).norm() + (2 * at(8) - at(1) - at(3)).norm() + (2 * at(9) - at(2) - at(3)).norm(),
        1e-14);
  }
  EXPECT_NEAR(volume, 0.02 * 1.8, 1e-15);
  EXPECT_THAT(message([&] { write_mode_shape(path() / "a", UnitCell(), u, 1, 1); }),
              HasSubstr("coordinates"));
}

TEST_F(WaveOutput, AModeShapeListsEachKindOfSolidAsVtkDoes) {
  // For each of VTK's types, some nodes, each with two that it lies halfway between.
  const std::map<int, std::vector<std::array<int, 3>>> halfway{
      {12, {}},
      {13, {}},
      {14, {}},
      {25, {{9, 1, 2}, {11, 3, 0}, {15, 7, 4}, {18, 2, 6}}},
      {26, {{7, 1, 2}, {8, 2, 0}, {11, 5, 3}, {13, 1, 4}}},
      {27, {{6, 1, 2}, {8, 3, 0}, {9, 0, 4}, {12, 3, 4}}},
      {29, {{20, 0, 7}, {21, 1, 6}, {22, 0, 5}, {23, 3, 6}, {24, 0, 2}, {25, 4, 6}, {26, 0, 6}}},
      {32, {{15, 0, 4}, {16, 1, 5}, {17, 2, 3}}}};
  std::set<int> seen;
  for (int trial = 0; trial < 12; ++trial) {
    Mesh mesh =
        interpolated(bar_of(trial % 2 == 0 ? ElementShape::wedge : ElementShape::pyramid, 0.2, 0.1, 1, true),
                     interpolations.at(trial % 3));
    for (Point& point : mesh.nodes) point[0] *= trial < 6 ? 1 : -1;
    cell = rail_cell(mesh, {.order = trial % 3 == 0 ? 1 : 2, .materials = {steel}}, Comm());
    write_mode_shape(path() / "a", cell, ComplexVector::Ones(cell.order), 1, 2);
    const std::string file = read("a");
    const auto points = vtu_array<Point>(file, "position");
    const auto nodes = vtu_array<std::int64_t>(file, "connectivity");
    const auto ends = vtu_array<std::int64_t>(file, "offsets");
    ASSERT_EQ(ends.back(), std::ssize(nodes));
    for (std::size_t e = 0; const int type : vtu_array<std::uint8_t>(file, "types")) {
      const auto at = [&](int k) {
        return Eigen::Vector3d(points[nodes[(e == 0 ? 0 : ends[e - 1]) + k]].data());
      };
      for (const auto [middle, a, b] : halfway.at(type))
        EXPECT_LE((2 * at(middle) - at(a) - at(b)).norm(), 1e-14) << type;
      EXPECT_GT((at(1) - at(0)).cross(at(2) - at(0)).dot(at(4) - at(0)), 0) << type;
      seen.insert(type);
      ++e;
    }
  }
  EXPECT_EQ(seen.size(), halfway.size());
}

}  // namespace
}  // namespace isotrope::test
