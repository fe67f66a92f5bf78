/// The track from the front and from the side. The mesh is drawn to scale, by the painter's algorithm.
/// Springs, sleepers and dampers that are not in the mesh are symbols.
#include <algorithm>

#include <fmt/core.h>

#include "fem/measures.hpp"
#include "report/parts.hpp"

namespace isotrope {
namespace {

/// In the picture's units, of which the page has 1000 across: the room above the mesh for the force, that
/// below it for the symbols, and the most that the mesh may take.
constexpr double headroom = 52;
constexpr double footroom = 84;
constexpr double tallest_mesh = 150;
/// Beyond so many faces, their edges would only blacken the picture.
constexpr std::size_t most_outlined = 2500;

/// A view along z, which shows x, or one along x, which shows z over several bays.
class TrackView {
 public:
  TrackView(const Report& report, int axis, int bays, double left, double width)
      : report_(report),
        geometry_(report.cell->geometry),
        box_(bounding_box(geometry_.nodes)),
        axis_(axis),
        bays_(bays),
        middle_(left + width / 2) {
    span_ = axis == 2 ? bays * report.cell->period : box_.extent(0);
    // In metres. The nodes of a beam model may have no width or height.
    constexpr double least_extent = 1e-3;
    scale_ = std::min(width / std::max(span_, least_extent),
                      tallest_mesh / std::max(box_.extent(1), least_extent));
  }

  [[nodiscard]] double mesh_height() const { return scale_ * box_.extent(1); }

  /// The mesh stands on the line `base`.
  [[nodiscard]] std::string svg(double base) {
    base_ = base;
    std::string out;
    for (bay_ = 0; bay_ < bays_; ++bay_) out += geometry_.elements.empty() ? nodes() : solids();
    for (bay_ = 0; bay_ < bays_; ++bay_) {
      for (const Attachment& part : geometry_.attachments) out += attachment(part);
    }
    bay_ = bays_ / 2;
    return out + force() + dimension();
  }

 private:
  [[nodiscard]] double across(double position) const {
    return middle_ + scale_ * (position + bay_ * report_.cell->period - box_.low[axis_] - span_ / 2);
  }
  [[nodiscard]] double down(double y) const { return base_ - scale_ * (y - box_.low[1]); }
  [[nodiscard]] std::string place(const Point& point) const {
    return fmt::format("{:.1f} {:.1f}", across(point[axis_]), down(point[1]));
  }

  [[nodiscard]] std::string nodes() const {
    std::string path;
    const std::size_t stride = geometry_.nodes.size() / most_outlined + 1;
    for (std::size_t k = 0; k < geometry_.nodes.size(); k += stride)
      path += "M" + place(geometry_.nodes[k]) + "h0";
    return fmt::format(R"(<path class="nodes" d="{}"/>)", path);
  }

  /// Around a face: each corner, and then the node on its edge to the next.
  [[nodiscard]] std::vector<Point> rim(std::span<const Row> face) const {
    std::vector<Point> points;
    for (const LocalNodes& edge : kind_of(2, face).sides) {
      points.push_back(geometry_.nodes[face[edge[0]]]);
      if (edge.size() > 2) points.push_back(geometry_.nodes[face[edge[2]]]);
    }
    return points;
  }

  [[nodiscard]] std::string polygon(const std::vector<Point>& points) const {
    std::string path;
    for (const Point& point : points) path += (path.empty() ? "M" : " ") + place(point);
    return path + "z";
  }

  /// The faces that are turned to the viewer, who stands where x or z is least. The furthest come first.
  [[nodiscard]] std::string solids() const {
    constexpr std::array colours{"#c3ccd5", "#52606d", "#e3dccb", "#a9c4b1", "#c9b3c4"};
    // A face whose normal has a smaller cosine to the line of sight is not seen.
    constexpr double edge_on = 1e-3;
    const int depth = 2 - axis_;
    const std::vector<ElementSide> sides = boundary_sides(geometry_.elements, 3);
    const Elements faces = side_elements(geometry_.elements, 3, sides);
    std::vector<std::pair<double, Row>> visible;
    for (Row e = 0; e < faces.size(); ++e) {
      const Point area = vector_area(geometry_.nodes, faces[e]);
      const double outward = solid_volume(geometry_.nodes, geometry_.elements[sides[e].element]) > 0 ? -1 : 1;
      if (outward * area[depth] < -edge_on * std::hypot(area[0], area[1], area[2]))
        visible.emplace_back(-bounding_box(geometry_.nodes, faces[e]).middle(depth), e);
    }
    std::ranges::sort(visible);
    std::string out = visible.size() > most_outlined ? R"(<g class="solid fine">)" : R"(<g class="solid">)";
    for (const auto& [distance, e] : visible) {
      out += fmt::format(R"(<path color="{}" d="{}"/>)",
                         colours.at(geometry_.material[sides[e].element] % colours.size()),
                         polygon(rim(faces[e])));
    }
    return out + "</g>\n";
  }

  static std::string block(std::string_view style, double from, double to, double top, double height) {
    return fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{}"/>)", style, from,
                       top, to - from, height);
  }

  /// Springs 16 high, spread over a width.
  static std::string springs(double from, double to, double top) {
    const int count = std::clamp(static_cast<int>((to - from) / 24), 1, 12);
    std::string path;
    for (int k = 0; k < count; ++k)
      path += fmt::format("M{:.1f} {:.1f}v2l4 1.5l-8 3l8 3l-8 3l4 1.5v2",
                          std::lerp(from, to, (k + 0.5) / count), top);
    return fmt::format(R"(<path class="line" d="{}"/>)", path);
  }

  static std::string ground(double from, double to, double top) {
    std::string path = fmt::format("M{:.1f} {:.1f}H{:.1f}", from, top, to);
    for (int k = 1; from + 6 * k <= to; ++k) path += fmt::format("M{:.1f} {:.1f}l-5 5", from + 6 * k, top);
    return fmt::format(R"(<path class="line" d="{}"/>)", path);
  }

  /// A surface that is not flat, as a trough's, is traced. The symbol hangs under its lowest part.
  [[nodiscard]] std::string attachment(const Attachment& part) const {
    const Box box = bounding_box(geometry_.nodes, part.faces.nodes);
    const double from = across(axis_ == 2 ? part.from : box.low[0]);
    const double to = across(axis_ == 2 ? part.to : box.high[0]);
    const double top = down(box.low[1]);
    std::string out;
    for (Row e = 0; axis_ == 0 && box.extent(1) * scale_ > 1 && e < part.faces.size(); ++e) {
      if (bounding_box(geometry_.nodes, part.faces[e]).low[2] <= std::max(part.from, box.low[2]))
        out += fmt::format(R"(<path class="traced" d="{}"/>)", polygon(rim(part.faces[e])));
    }
    if (part.kind == Attachment::Kind::hung_mass) {
      // From the front it would hide behind a pad, so it goes beside its surface.
      const double start = axis_ == 2 ? from : to + 4;
      const double end = axis_ == 2 ? to : to + 28;
      if (axis_ == 0) out += fmt::format(R"(<path class="line" d="M{:.1f} {:.1f}h16"/>)", to, top);
      return out + springs(start, end, top) + block("damper", start, end, top + 16, 12);
    }
    out += block("pad", from, to, top, 5);
    if (part.kind == Attachment::Kind::springs)
      return out + springs(from, to, top + 5) + ground(from, to, top + 21);
    return out + block("sleeper", from, to, top + 5, 22) + springs(from, to, top + 27) +
           ground(from, to, top + 43);
  }

  /// A force along the line of sight is a ring with a cross.
  [[nodiscard]] std::string force() const {
    if (!report_.force_at) return "";
    const double x = across((*report_.force_at)[axis_]);
    const double y = down((*report_.force_at)[1]);
    std::string out;
    if (const auto& sensor = report_.responses.empty() ? std::nullopt : report_.responses[0].sensor)
      out = fmt::format(R"(<circle class="sensor" cx="{:.1f}" cy="{:.1f}" r="3.5"/>)",
                        across((*sensor)[axis_]), down((*sensor)[1]));
    const char* shape = report_.force_direction == 1       ? "m0 -40v30m0 9l-4 -10h8z"
                        : report_.force_direction == axis_ ? "m-40 0h30m9 0l-10 -4v8z"
                                                           : "m-5 -5l10 10m0 -10l-10 10";
    return out +
           fmt::format(
               R"(<path class="force" d="M{:.1f} {:.1f}{}"/><text class="force" x="{:.1f}" y="{:.1f}">force</text>)",
               x, y, shape, x + 8, y - (report_.force_direction == 1 ? 28 : 12));
  }

  /// The section's width, or the length of a bay.
  [[nodiscard]] std::string dimension() const {
    const double length = axis_ == 2 ? report_.cell->period : span_;
    const double from = across(box_.low[axis_]);
    const double y = base_ + (geometry_.attachments.empty() ? 14 : 60);
    return fmt::format(
        R"(<path class="line" d="M{:.1f} {:.1f}v8m0 -4h{:.1f}m0 -4v8"/><text x="{:.1f}" y="{:.1f}" text-anchor="middle">{}{:.4g} mm</text>)",
        from, y - 4, scale_ * length, from + scale_ * length / 2, y + 17, axis_ == 2 ? "one bay, " : "",
        1e3 * length);
  }

  const Report& report_;
  const Geometry& geometry_;
  Box box_;
  /// The one that runs across the picture.
  int axis_;
  int bays_;
  double middle_;
  double span_ = 0;
  double scale_ = 0;
  double base_ = 0;
  /// The one that is being drawn.
  int bay_ = 0;
};

std::string drawing_key(const Report& report) {
  const auto has = [&](Attachment::Kind kind) {
    return std::ranges::count(report.cell->geometry.attachments, kind, &Attachment::kind) > 0;
  };
  std::string key;
  const auto add = [&](bool shown, std::string_view style, std::string_view text) {
    if (shown) key += fmt::format(R"(<span><i class="{}"></i>{}</span>)", style, text);
  };
  add(has(Attachment::Kind::springs) || has(Attachment::Kind::springs_on_a_mass), "pad", "elastic support");
  add(has(Attachment::Kind::springs_on_a_mass), "sleeper", "sleeper, on ballast");
  add(has(Attachment::Kind::hung_mass), "damper", "tuned damper");
  add(report.force_at && !report.responses.empty() && report.responses[0].sensor, "sensor", "sensor");
  return key;
}

/// The arrows of the two axes that a view shows, in its upper left corner.
std::string axes_at(double x, char across) {
  return fmt::format(
      R"(<path class="line" d="M{0} 10v24h24m-5 -3l5 3l-5 3M{1} 15l3 -5l3 5"/><text x="{2}" y="38">{3}</text><text x="{4}" y="16">y</text>)",
      x, x - 3, x + 28, across, x + 7);
}

}  // namespace

std::string track_drawing(const Report& report) {
  if (report.cell == nullptr || report.cell->geometry.nodes.empty()) return "";
  const Box box = bounding_box(report.cell->geometry.nodes);
  const double front_width = box.extent(0) > 3 * box.extent(1) ? 500 : 220;
  TrackView front(report, 0, 1, 30, front_width);
  TrackView side(report, 2, 3, front_width + 80, 910 - front_width);
  const double base = headroom + std::max(front.mesh_height(), side.mesh_height());
  return fmt::format(
      R"(<figure id="track"><svg class="drawing" viewBox="0 0 1000 {:.0f}" role="img" aria-label="The track, from the front and from the side" font-size="13">
{}{}</svg><figcaption>The model from the front and from the side. It goes on without end. {}</figcaption></figure>
)",
      base + footroom, front.svg(base) + axes_at(20, 'x'), side.svg(base) + axes_at(front_width + 80, 'z'),
      drawing_key(report));
}

}  // namespace isotrope
