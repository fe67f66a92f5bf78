#include "study/point_records.hpp"

#include <nlohmann/json.hpp>

#include "isotrope/core/errors.hpp"
#include "study/train_fields.hpp"

namespace isotrope {
namespace {

using Json = nlohmann::json;

/// Calls `field(name, member)` for each member that is stored. The names are part of the format.
void fields(Wave& wave, const auto& field) {
  field("lambda", wave.lambda);
  field("wavenumber", wave.wavenumber);
  field("decay_db_per_m", wave.decay_db_per_m);
  field("residual", wave.residual);
  field("error", wave.error);
  field("group_velocity", wave.group_velocity);
  field("energy_velocity", wave.energy_velocity);
  field("unfolded_wavenumber", wave.unfolded_wavenumber);
  field("phase_velocity", wave.phase_velocity);
  field("name", wave.name);
  field("shape", wave.shape);
}

void fields(SweepPoint& point, const auto& field) {
  fields_of_status(point, field);
  field("hz", point.hz);
  field("waves", point.waves);
}

void fields(ResponsePoint& point, const auto& field) {
  fields_of_status(point, field);
  field("hz", point.hz);
  field("receptance", point.receptance);
  field("transfer", point.transfer);
  field("vertical_receptance", point.vertical_receptance);
  field("lateral_receptance", point.lateral_receptance);
  field("decay_rate_db_per_m", point.decay_rate_db_per_m);
  field("vertical_decay_rate_db_per_m", point.vertical_decay_rate_db_per_m);
  field("lateral_decay_rate_db_per_m", point.lateral_decay_rate_db_per_m);
  field("residual", point.residual);
  field("sensor_receptance", point.sensor_receptance);
  field("vertical_sensor_receptance", point.vertical_sensor_receptance);
  field("lateral_sensor_receptance", point.lateral_sensor_receptance);
}

void fields(ThirdOctave& band, const auto& field) {
  field("hz", band.hz);
  field("vertical_decay_rate_db_per_m", band.vertical_decay_rate_db_per_m);
  field("lateral_decay_rate_db_per_m", band.lateral_decay_rate_db_per_m);
  field("vertical_limit_db_per_m", band.vertical_limit_db_per_m);
  field("lateral_limit_db_per_m", band.lateral_limit_db_per_m);
  field("vertical_verdict", band.vertical_verdict);
  field("lateral_verdict", band.lateral_verdict);
}

void fields(Resonance& peak, const auto& field) {
  field("hz", peak.hz);
  field("direction", peak.direction);
  field("receptance", peak.receptance);
  field("resolved", peak.resolved);
}

void fields(Resonances& resonances, const auto& field) {
  field("peaks", resonances.peaks);
  field("points", resonances.points);
}

void fields(Parameter& parameter, const auto& field) {
  field("key", parameter.key);
  field("value", parameter.value);
}

void fields_of_run(auto& run, const auto& field) {
  fields_of_status(run, field);
  field("unknowns", run.unknowns);
  field("points", run.points);
  field("parameter", run.parameter);
}

void fields(SweepRun& run, const auto& field) {
  fields_of_run(run, field);
  field("period", run.period);
}

void fields(ResponseRun& run, const auto& field) {
  fields_of_run(run, field);
  field("third_octaves", run.third_octaves);
  field("force", run.force);
  field("sensor", run.sensor);
  field("sleeper_spacing", run.sleeper_spacing);
  field("force_at", run.force_at);
  field("force_direction", run.force_direction);
  field("resonances", run.resonances);
}

void fields(Published& published, const auto& field) {
  field("cell", published.cell);
  field("incidental", published.incidental);
  field("sweeps", published.results.sweeps);
  field("responses", published.results.responses);
  field("moving_loads", published.results.moving_loads);
  field("rollings", published.results.rollings);
  field("fits", published.results.fits);
}

template <class T>
concept Plain = std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_same_v<T, std::string>;
template <class T>
concept Optional = requires(T value) {
  value.has_value();
};
template <class T>
concept List = !Plain<T> && requires(T value) {
  value.emplace_back();
};

template <class T>
Json written(T& value) {
  Json json;
  if constexpr (Plain<T>) {
    json = value;
  } else if constexpr (std::is_same_v<T, Complex>) {
    json = {value.real(), value.imag()};
  } else if constexpr (std::is_same_v<T, Eigen::VectorXcf>) {
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(value.data());
    json = Json::binary({bytes, bytes + value.size() * sizeof(std::complex<float>)});
  } else if constexpr (Optional<T>) {
    if (value) json = written(*value);
  } else if constexpr (List<T>) {
    json = Json::array();
    for (auto& item : value) json.push_back(written(item));
  } else {
    fields(value, [&](const char* name, auto& member) { json[name] = written(member); });
  }
  return json;
}

template <class T>
void read(const Json& json, T& value) {
  if constexpr (Plain<T>) {
    json.get_to(value);
  } else if constexpr (std::is_same_v<T, Complex>) {
    value = {json.at(0).get<double>(), json.at(1).get<double>()};
  } else if constexpr (std::is_same_v<T, Eigen::VectorXcf>) {
    value.resize(static_cast<Index>(json.get_binary().size() / sizeof(std::complex<float>)));
    std::copy_n(json.get_binary().data(), value.size() * sizeof(std::complex<float>),
                reinterpret_cast<std::uint8_t*>(value.data()));
  } else if constexpr (Optional<T>) {
    if (!json.is_null()) read(json, value.emplace());
  } else if constexpr (List<T>) {
    for (const Json& item : json) read(item, value.emplace_back());
  } else {
    // An optional field may be younger than the record.
    fields(value, [&]<class Member>(const char* name, Member& member) {
      if (!Optional<Member> || json.contains(name)) read(json.at(name), member);
    });
  }
}

std::string bytes_of(Json json) {
  json["version"] = record_version;
  std::string bytes;
  Json::to_cbor(json, bytes);
  return bytes;
}

void read_record(const std::string& bytes, const auto& use) {
  try {
    const Json json = Json::from_cbor(bytes);
    if (json.at("version") != record_version) throw InputError("the record is of another version");
    use(json);
  } catch (const Json::exception& error) {
    throw InputError(error.what());
  }
}

}  // namespace

template <class Point>
std::string encode(const Numbered<Point>& points) {
  Json json = {{"points", Json::array()}};
  for (auto [index, point] : points) {
    json["points"].push_back(written(point));
    json["points"].back()["index"] = index;
  }
  return bytes_of(std::move(json));
}

template <class Point>
Numbered<Point> decode(const std::string& bytes) {
  Numbered<Point> points;
  read_record(bytes, [&](const Json& json) {
    for (const Json& item : json.at("points"))
      read(item, points.emplace_back(item.at("index").get<Index>(), Point()).second);
  });
  return points;
}

std::string encode_published(Published published) { return bytes_of(written(published)); }

Published decode_published(const std::string& bytes) {
  Published published;
  read_record(bytes, [&](const Json& json) { read(json, published); });
  return published;
}

template std::string encode(const Numbered<SweepPoint>&);
template std::string encode(const Numbered<ResponsePoint>&);
template std::string encode(const Numbered<SteadyPoint>&);
template std::string encode(const Numbered<MovingPoint>&);
template std::string encode(const Numbered<RollingPoint>&);
template std::string encode(const Numbered<RollingBand>&);
template Numbered<SteadyPoint> decode(const std::string&);
template Numbered<MovingPoint> decode(const std::string&);
template Numbered<RollingPoint> decode(const std::string&);
template Numbered<RollingBand> decode(const std::string&);
template Numbered<SweepPoint> decode(const std::string&);
template Numbered<ResponsePoint> decode(const std::string&);

}  // namespace isotrope
