#include "tests/counts/workload.hpp"

#include <algorithm>
#include <complex>
#include <map>

namespace qw::counts {
namespace {

using Lengths = std::vector<std::int64_t>;

template <class Signal, class Spectrum>
class Ours final : public Transformer {
 public:
  Ours(const Workload& workload, const Options& options)
      : plan_(workload.problem(), options), inverse_(workload.inverse) {}

  void run(void* data) override {
    if (inverse_) {
      plan_.inverse(static_cast<Spectrum*>(data), static_cast<Signal*>(data));
    } else {
      plan_.forward(static_cast<Signal*>(data), static_cast<Spectrum*>(data));
    }
  }

  [[nodiscard]] std::size_t workspace_bytes() const override { return plan_.workspace_size(); }

 private:
  Plan<Signal, Spectrum> plan_;
  bool inverse_;
};

template <class T>
std::unique_ptr<Transformer> plan_in(const Workload& workload, const Options& options) {
  if (workload.is_complex())
    return std::make_unique<Ours<std::complex<T>, std::complex<T>>>(workload, options);
  if (workload.real) return std::make_unique<Ours<T, std::complex<T>>>(workload, options);
  return std::make_unique<Ours<T, T>>(workload, options);
}

std::size_t array_bytes(const Workload& workload) {
  Lengths stored = workload.lengths;
  if (workload.real) stored.back() = stored.back() / 2 + 1;
  std::size_t bytes = workload.real_bytes() * (workload.kind == Kind::dft ? 2 : 1);
  for (const std::int64_t length : stored) bytes *= static_cast<std::size_t>(length);
  return bytes;
}

}  // namespace

std::string Workload::name() const {
  static const std::map<Kind, std::string> kinds{
      {Kind::dft, "complex"}, {Kind::dct1, "dct1"}, {Kind::dct2, "dct2"},
      {Kind::dct3, "dct3"},   {Kind::dct4, "dct4"}, {Kind::dst1, "dst1"},
      {Kind::dst2, "dst2"},   {Kind::dst3, "dst3"}, {Kind::dst4, "dst4"}};
  std::string text = (real ? "real" : kinds.at(kind)) + (f64 ? " f64" : " f32");
  for (std::size_t i = 0; i < lengths.size(); ++i)
    text.append(1, i == 0 ? ' ' : 'x').append(std::to_string(lengths[i]));
  return inverse ? text + " inverse" : text;
}

std::int64_t Workload::counted(std::int64_t length) const {
  if (kind == Kind::dct1) return 2 * (length - 1);
  return kind == Kind::dst1 ? 2 * (length + 1) : length;
}

double Workload::points() const {
  auto total = static_cast<double>(batch());
  for (const std::int64_t length : lengths) total *= static_cast<double>(length);
  if (kind == Kind::dct1 || kind == Kind::dst1) total *= 2;
  return is_complex() ? total : total / 2;
}

std::int64_t Workload::batch() const {
  constexpr std::size_t enough = std::size_t{4} << 20;
  const std::size_t each = array_bytes(*this);
  return static_cast<std::int64_t>((std::max(enough, least_bytes) + each - 1) / each);
}

std::size_t Workload::bytes() const { return array_bytes(*this) * static_cast<std::size_t>(batch()); }

Problem Workload::problem() const {
  Problem result;
  result.norm = Norm::none;
  result.shape = {batch()};
  for (const std::int64_t length : lengths) {
    result.axes.push_back({static_cast<int>(result.shape.size()), kind});
    result.shape.push_back(length);
  }
  if (real) result.signal_strides = in_place_strides(result).signal;
  return result;
}

std::vector<Target> forward_targets() {
  std::vector<Target> targets;
  for (const Workload& family : {Workload{}, Workload{.real = true}, Workload{.kind = Kind::dct2}}) {
    for (const bool f64 : {false, true}) {
      const auto add = [&](int passes, const std::vector<Lengths>& shapes) {
        for (const Lengths& lengths : shapes)
          targets.push_back({{family.kind, family.real, f64, false, lengths}, passes});
      };
      const bool complex = family.is_complex();
      const std::int64_t longest = f64 ? 8192 : 16384;
      add(1, {{16}, {64}, {256}, {360}, {1000}, {1009}, {1019}, {1024}, {2187}, {4096}, {5040}, {longest}});
      add(complex ? 2 : 1, {{2 * longest}});
      add(2, {{1 << 16}, {1 << 18}, {1 << 20}, {1 << 22}});
      add(3, {{1 << 24}});
      add(1, {{8, 8}, {64, 64}, {16, 16, 16}});
      add(complex && f64 ? 2 : 1, {{128, 128}});
      add(2, {{256, 256}, {1080, 1920}, {2048, 2048}, {4096, 4096}, {64, 64, 64}});
      add(complex && f64 ? 3 : 2, {{128, 128, 128}});
      add(3, {{256, 256, 256}, {360, 360, 360}});
    }
  }
  targets.push_back({{.kind = Kind::dct1, .lengths = {16385}}, 1});
  return targets;
}

std::vector<Target> relatives(const Target& target) {
  Target inverse = target;
  inverse.workload.inverse = true;
  std::vector<Target> all{inverse};
  if (target.workload.kind != Kind::dct2) return all;

  const auto is_even = [](std::int64_t length) { return length % 2 == 0; };
  for (const Kind kind : {Kind::dst2, Kind::dst3, Kind::dct4, Kind::dst4, Kind::dct1, Kind::dst1}) {
    Target other = target;
    other.workload.kind = kind;
    if (kind == Kind::dct1 || kind == Kind::dst1) {
      if (!std::ranges::all_of(other.workload.lengths, is_even)) continue;
      for (std::int64_t& length : other.workload.lengths) length = length / 2 + (kind == Kind::dct1 ? 1 : -1);
    }
    all.push_back(other);
  }
  return all;
}

std::unique_ptr<Transformer> plan_ours(const Workload& workload, Backend backend) {
  Options options;
  options.backend = backend;
  return workload.f64 ? plan_in<double>(workload, options) : plan_in<float>(workload, options);
}

}  // namespace qw::counts
