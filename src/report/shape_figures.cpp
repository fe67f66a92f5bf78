/// The section's deformation: still pictures of a few waves, and the data from which the page's script draws
/// any.
#include <map>

#include <fmt/format.h>

#include "fem/mesh.hpp"
#include "io/text/markup.hpp"
#include "report/parts.hpp"

namespace isotrope {
namespace {

/// The picture is 100 units across the section, and the largest displacement is drawn this long.
constexpr double swing = 8;
/// Beyond this, only some frequencies keep their shapes: a report has to go by mail.
constexpr double most_shape_bytes = 4e6;

using Motion = std::vector<std::array<std::complex<float>, 3>>;

/// The left face in the picture's coordinates.
class Section {
 public:
  explicit Section(const UnitCell& cell) : cell_(cell), place_(cell.geometry.nodes.size(), -1) {
    for (const Row row : cell.left) {
      const Row node = cell.geometry.node[row];
      if (node < 0 || place_[node] >= 0) continue;
      place_[node] = static_cast<Row>(points_.size());
      points_.push_back(cell.geometry.nodes[node]);
    }
    const Box box = bounding_box(points_);
    const double scale = box.diagonal() > 0 ? 100 / std::max(box.extent(0), box.extent(1)) : 0;
    for (Point& p : points_) p = {scale * (p[0] - box.middle(0)), scale * (box.middle(1) - p[1]), 0};
    find_triangles();
    find_outline();
  }

  [[nodiscard]] std::size_t size() const { return points_.size(); }

  /// Translations, scaled so that the largest is 1. Empty if the wave has no shape.
  [[nodiscard]] Motion motion(const Wave& wave) const {
    if (wave.shape.size() != std::ssize(cell_.left)) return {};
    Motion result(size());
    std::complex<float> largest = 0;
    for (Index k = 0; k < wave.shape.size(); ++k) {
      const Row node = cell_.geometry.node[cell_.left[k]];
      const int direction = cell_.geometry.direction[cell_.left[k]];
      if (node < 0 || direction > 2) continue;
      if (!std::isfinite(std::abs(wave.shape[k]))) return {};
      result[place_[node]][direction] = wave.shape[k];
      if (std::abs(wave.shape[k]) > std::abs(largest)) largest = wave.shape[k];
    }
    for (auto& translation : result) {
      for (auto& value : translation) value /= largest == 0.0F ? 1 : largest;
    }
    return result;
  }

  /// `live` adds what the script needs to move the picture.
  [[nodiscard]] std::string svg(const Motion& motion, bool live) const {
    std::vector<Point> moved = points_;
    for (std::size_t k = 0; k < motion.size(); ++k) {
      moved[k] = {moved[k][0] + swing * motion[k][0].real(), moved[k][1] - swing * motion[k][1].real(),
                  motion[k][2].real()};
    }
    std::string out = R"(<svg viewBox="-60 -60 120 120" role="img" aria-label="The deformed section")";
    if (live) {
      out += fmt::format(R"( data-swing="{}" data-points=")", swing);
      for (const Point& p : points_) out += fmt::format("{:.2f},{:.2f} ", p[0], p[1]);
      out += '"';
    }
    out += '>';
    const auto add = [&](const std::string& attributes, std::span<const Row> nodes, std::size_t each) {
      out += fmt::format(R"(<path {} d="{}")", attributes, path(moved, nodes, each));
      out += live ? fmt::format(R"( data-each="{}" data-nodes="{}"/>)", each, fmt::join(nodes, ",")) : "/>";
    };
    for (const auto& triangle : triangles_) {
      const double along = (moved[triangle[0]][2] + moved[triangle[1]][2] + moved[triangle[2]][2]) / 3;
      add(fmt::format(R"(class="face" color="{}")", tint(along)), triangle, 3);
    }
    const std::size_t each = triangles_.empty() ? 1 : 2;
    const std::string_view kind = triangles_.empty() ? " cloud" : "";
    out += fmt::format(R"(<path class="rest{}" d="{}"/>)", kind, path(points_, outline_, each));
    add(fmt::format(R"(class="outline{}")", kind), outline_, each);
    return out + "</svg>";
  }

 private:
  /// Grey at rest, red towards the viewer and blue away. The script does the same.
  static std::string tint(double along) {
    const double amount = std::min(std::abs(along), 1.0);
    const auto mixed = [&](double rest, double red, double blue) {
      return std::lround(std::lerp(rest, along > 0 ? red : blue, amount));
    };
    return fmt::format("#{:02x}{:02x}{:02x}", mixed(215, 213, 11), mixed(221, 62, 98), mixed(228, 40, 164));
  }

  static std::string path(const std::vector<Point>& points, std::span<const Row> nodes, std::size_t each) {
    std::string out;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      out += fmt::format("{}{:.1f} {:.1f}{}", k % each == 0 ? 'M' : 'L', points[nodes[k]][0],
                         points[nodes[k]][1], (k + 1) % each == 0 ? "z" : "");
    }
    return out;
  }

  void find_triangles() {
    const Elements boundary = boundary_faces(cell_.geometry.elements);
    for (Row e = 0; e < boundary.size(); ++e) {
      if (std::ranges::any_of(boundary[e], [&](Row node) { return place_[node] < 0; })) continue;
      for (const auto [a, b, c] : flat_triangles(boundary[e]))
        triangles_.push_back({place_[a], place_[b], place_[c]});
    }
  }

  /// The edges of one triangle only or, without triangles, the points themselves.
  void find_outline() {
    std::map<std::pair<Row, Row>, int> uses;
    for (const auto& triangle : triangles_) {
      for (int k = 0; k < 3; ++k) ++uses[std::minmax(triangle[k], triangle[(k + 1) % 3])];
    }
    for (const auto& [edge, count] : uses) {
      if (count == 1) outline_.insert(outline_.end(), {edge.first, edge.second});
    }
    for (Row k = 0; triangles_.empty() && k < std::ssize(points_); ++k) outline_.push_back(k);
  }

  const UnitCell& cell_;
  /// For each node of the cell, its place among the points.
  std::vector<Row> place_;
  std::vector<Point> points_;
  std::vector<std::array<Row, 3>> triangles_;
  std::vector<Row> outline_;
};

/// Real and imaginary parts, in a signed byte each.
std::string packed(const Motion& motion) {
  std::vector<std::int8_t> bytes;
  for (const auto& translation : motion) {
    for (const auto value : translation) {
      for (const float part : {value.real(), value.imag()})
        bytes.push_back(static_cast<std::int8_t>(std::lround(127 * part)));
    }
  }
  return base64(std::as_bytes(std::span(bytes)));
}

/// In the order of the viewer's table.
std::string facts(const Wave& wave) {
  std::vector<std::string> cells;
  for (const auto value :
       {std::optional(wave.wavenumber.real()), wave.unfolded_wavenumber, std::optional(wave.decay_db_per_m),
        wave.phase_velocity, wave.group_velocity, wave.energy_velocity}) {
    cells.push_back(value && std::isfinite(*value) ? rounded(*value) : "");
  }
  return fmt::format("{},{:.0e}", fmt::join(cells, ","), wave.residual);
}

/// The waves of the first sweep's frequency that is nearest to 1 kHz, where all of a rail's beam waves
/// travel.
std::span<const ListedWave> typical_waves(std::span<const ListedWave> waves) {
  const auto first = std::ranges::min_element(
      waves, {}, [](const ListedWave& w) { return std::pair(w.sweep, std::abs(std::log(w.hz / 1000))); });
  const auto other = [&](const ListedWave& w) { return w.sweep != first->sweep || w.step != first->step; };
  return {first, std::find_if(first, waves.end(), other)};
}

std::string gallery(const Report& report, const Section& section, std::span<const ListedWave> waves) {
  constexpr std::size_t most_pictures = 5;
  std::string pictures;
  for (const ListedWave& listed : waves.first(std::min(waves.size(), most_pictures))) {
    pictures +=
        fmt::format("<div>{}<b>{}</b>{} dB/m</div>\n", section.svg(section.motion(*listed.wave), false),
                    escaped(wave_label(*listed.wave)), rounded(listed.wave->decay_db_per_m));
  }
  const std::string title = fmt::format("The least attenuated waves at {} Hz", rounded(waves[0].hz));
  return fmt::format(R"(<figure id="gallery" class="wide"><h3>{}</h3><div class="gallery section">{}</div>
<figcaption>The section at the bay's end, exaggerated; dashed at rest. Red and blue show motion along the rail.
</figcaption></figure>
)",
                     escaped(with_parameter(title, report.sweeps[waves[0].sweep].parameter)), pictures);
}

/// One group of options for each frequency.
std::string wave_options(const Report& report, const Section& section, std::span<const ListedWave> waves) {
  // The six bytes of a point are eight characters in base 64.
  const double bytes = 8.0 * static_cast<double>(section.size() * waves.size());
  const auto stride = static_cast<std::size_t>(std::ceil(bytes / most_shape_bytes));
  const ListedWave& typical = typical_waves(waves)[0];
  std::string out;
  for (std::size_t k = 0; k < waves.size(); ++k) {
    const auto [sweep, step, hz, wave] = waves[k];
    if (k == 0 || waves[k - 1].step != step || waves[k - 1].sweep != sweep) {
      out += fmt::format(R"({}<optgroup label="{}">)", k == 0 ? "" : "</optgroup>",
                         escaped(with_parameter(rounded(hz) + " Hz", report.sweeps[sweep].parameter)));
    }
    out += fmt::format(
        "<option value=\"{}\" data-branch=\"{}\" data-facts=\"{}\" data-shape=\"{}\">{}, {} dB/m</option>\n",
        k, wave->branch, facts(*wave),
        step % stride == typical.step % stride ? packed(section.motion(*wave)) : "",
        escaped(wave_label(*wave)), rounded(wave->decay_db_per_m));
  }
  return out + "</optgroup>";
}

}  // namespace

ReportSection shape_section(const Report& report) {
  ReportSection result{"shapes", "Deformation of the section"};
  const auto waves = list_waves(report.sweeps);
  if (report.cell == nullptr || report.cell->geometry.nodes.empty() || waves.empty()) return result;
  const Section section(*report.cell);
  const auto typical = typical_waves(waves);
  if (section.motion(*typical[0].wave).empty()) return result;
  result.body =
      gallery(report, section, typical) +
      fmt::format(R"(<figure id="viewer" class="wide" data-first="{}" hidden><h3>Any wave</h3>
<div class="viewer"><div class="section">{}</div><div>
<label>Frequency <select id="frequency"></select></label><label>Wave <select id="wave"></select></label>
<table class="pairs"><tr><th>Wavenumber, folded (rad/m)</th><td></td></tr>
<tr><th>Wavenumber, unfolded (rad/m)</th><td></td></tr><tr><th>Decay (dB/m)</th><td></td></tr>
<tr><th>Phase velocity (m/s)</th><td></td></tr><tr><th>Group velocity (m/s)</th><td></td></tr>
<tr><th>Energy velocity (m/s)</th><td></td></tr><tr><th>Residual</th><td></td></tr></table>
<label><input type="checkbox" id="animate"> Animate</label>
<p id="no-shape" hidden>To stay small, this file holds the shapes of only some frequencies. Try a neighbour.</p>
</div></div><figcaption>Choose a wave here, or click on a curve above.</figcaption>
<template>{}</template></figure>
)",
                  typical.data() - waves.data(), section.svg({}, true), wave_options(report, section, waves));
  return result;
}

}  // namespace isotrope
