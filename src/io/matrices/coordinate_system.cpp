#include "io/matrices/coordinate_system.hpp"

#include <numbers>

#include <Eigen/Geometry>

namespace isotrope {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

/// The sine below which two directions count as one. A deck's short fields hold about seven digits.
constexpr double least_sine = 1e-7;

Vector3d as_vector(const Point& point) { return {point[0], point[1], point[2]}; }
Point as_point(const Vector3d& vector) { return {vector.x(), vector.y(), vector.z()}; }
Axes as_axes(const Matrix3d& m) { return {as_point(m.col(0)), as_point(m.col(1)), as_point(m.col(2))}; }

Matrix3d as_columns(const Axes& axes) {
  Matrix3d columns;
  columns << as_vector(axes[0]), as_vector(axes[1]), as_vector(axes[2]);
  return columns;
}

/// Exact at right angles, so that a turned face stays in its plane.
std::pair<double, double> cosine_and_sine(double degrees) {
  const double angle = std::remainder(degrees, 360) * std::numbers::pi / 180;
  if (std::remainder(degrees, 90) == 0) return {std::round(std::cos(angle)), std::round(std::sin(angle))};
  return {std::cos(angle), std::sin(angle)};
}

/// Rodrigues's formula, for a unit vector.
Matrix3d turn_about(const Vector3d& axis, double degrees) {
  const auto [c, s] = cosine_and_sine(degrees);
  Matrix3d turn;
  for (int k = 0; k < 3; ++k)
    turn.col(k) = c * Vector3d::Unit(k) + s * axis.cross(Vector3d::Unit(k)) + (1 - c) * axis[k] * axis;
  return turn;
}

}  // namespace

Point CoordinateSystem::place(const Point& coordinates) const {
  Vector3d local = as_vector(coordinates);
  if (kind != Kind::rectangular) {
    const double radius = coordinates[0];
    const auto [c, s] = cosine_and_sine(coordinates[1]);
    const auto [along, across] = cosine_and_sine(coordinates[2]);
    local = kind == Kind::cylindrical ? Vector3d(radius * c, radius * s, coordinates[2])
                                      : Vector3d(radius * s * along, radius * s * across, radius * c);
  }
  return as_point(as_vector(origin) + as_columns(axes) * local);
}

std::optional<Axes> CoordinateSystem::directions_at(const Point& position) const {
  if (kind == Kind::rectangular) return axes;
  const Vector3d pole = as_vector(axes[2]);
  const Vector3d offset = as_vector(position) - as_vector(origin);
  const Vector3d normal = pole.cross(offset);
  if (!(normal.norm() > least_sine * offset.norm())) return std::nullopt;
  const Vector3d around = normal.normalized();
  if (kind == Kind::cylindrical) return Axes{as_point(around.cross(pole)), as_point(around), axes[2]};
  const Vector3d outward = offset.normalized();
  return Axes{as_point(outward), as_point(around.cross(outward)), as_point(around)};
}

std::optional<CoordinateSystem> system_through(const Point& a, const Point& b, const Point& c, int axis) {
  const Vector3d first = (as_vector(b) - as_vector(a)).normalized();
  const Vector3d normal = first.cross((as_vector(c) - as_vector(a)).normalized());
  if (!(normal.norm() > least_sine)) return std::nullopt;
  CoordinateSystem system{.origin = a};
  system.axes.at(axis) = as_point(first);
  system.axes.at((axis + 1) % 3) = as_point(normal.normalized().cross(first));
  system.axes.at((axis + 2) % 3) = as_point(normal.normalized());
  return system;
}

std::optional<CoordinateSystem> rotation_about(const Point& a, const Point& b, double angle) {
  const Vector3d line = as_vector(b) - as_vector(a);
  if (!(line.norm() > 0 && std::isfinite(line.norm()))) return std::nullopt;
  const Matrix3d turn = turn_about(line.normalized(), angle);
  return CoordinateSystem{.origin = as_point(as_vector(a) - turn * as_vector(a)), .axes = as_axes(turn)};
}

std::optional<Axes> ansys_axes(const Point& angles) {
  if (angles == Point{}) return std::nullopt;
  const Axes axes =
      as_axes(turn_about(Vector3d::UnitZ(), angles[0]) * turn_about(Vector3d::UnitX(), angles[1]) *
              turn_about(Vector3d::UnitY(), angles[2]));
  return axes == global_axes ? std::nullopt : std::optional(axes);
}

}  // namespace isotrope
