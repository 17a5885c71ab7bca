#include "tests/counts/workload.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <sstream>
#include <stdexcept>

namespace qw::counts {
namespace {

using Lengths = std::vector<std::int64_t>;

const std::map<Kind, std::string> kind_names{
    {Kind::dft, "complex"}, {Kind::dct1, "dct1"}, {Kind::dct2, "dct2"},
    {Kind::dct3, "dct3"},   {Kind::dct4, "dct4"}, {Kind::dst1, "dst1"},
    {Kind::dst2, "dst2"},   {Kind::dst3, "dst3"}, {Kind::dst4, "dst4"}};

const std::map<WorkloadKind, std::string> operation_names{{WorkloadKind::filter, "filter"},
                                                          {WorkloadKind::separable, "separable"},
                                                          {WorkloadKind::poisson, "poisson"}};

template <class Key>
std::optional<Key> named(const std::map<Key, std::string>& names, const std::string& word) {
  for (const auto& [key, name] : names) {
    if (name == word) return key;
  }
  return std::nullopt;
}

/// Empty unless the word is positive numbers with an x between them.
Lengths parse_lengths(const std::string& word) {
  Lengths lengths;
  std::istringstream parts(word);
  for (std::string part; std::getline(parts, part, 'x');) {
    std::int64_t length = 0;
    if (std::from_chars(part.data(), part.data() + part.size(), length).ptr != part.data() + part.size() ||
        length <= 0)
      return {};
    lengths.push_back(length);
  }
  return lengths;
}

std::size_t array_bytes(const Workload& workload) {
  Lengths stored = workload.lengths;
  if (workload.is_padded()) stored.back() = stored.back() / 2 + 1;
  std::size_t bytes =
      workload.real_bytes() * (workload.is_complex() || workload.is_padded() ? 2 : 1) * workload.columns;
  for (const std::int64_t length : stored) bytes *= static_cast<std::size_t>(length);
  return bytes;
}

}  // namespace

std::string Workload::name() const {
  std::string text = (real ? "real" : kind_names.at(kind)) + (f64 ? " f64" : " f32");
  for (std::size_t i = 0; i < lengths.size(); ++i)
    text.append(1, i == 0 ? ' ' : 'x').append(std::to_string(lengths[i]));
  if (columns > 1) text += " columns " + std::to_string(columns);
  if (operation != WorkloadKind::transform) text += " " + operation_names.at(operation);
  if (stretched >= 0) text += " stretched " + std::to_string(stretched);
  return inverse ? text + " inverse" : text;
}

std::optional<Workload> parse_workload(const std::string& name) {
  std::istringstream words(name);
  std::string kind;
  std::string precision;
  std::string word;
  words >> kind >> precision >> word;
  const std::optional<Kind> known = named(kind_names, kind == "real" ? "complex" : kind);
  if (!known || (precision != "f32" && precision != "f64") || parse_lengths(word).empty())
    return std::nullopt;
  Workload workload{
      .kind = *known, .real = kind == "real", .f64 = precision == "f64", .lengths = parse_lengths(word)};
  const auto require = [&](bool holds, const std::string& rule) {
    if (!holds) throw std::invalid_argument("`" + name + "`: " + rule);
  };
  while (words >> word) {
    if (const auto operation = named(operation_names, word)) {
      workload.operation = *operation;
    } else if (word == "columns") {
      require(words >> workload.columns && workload.columns > 0, "`columns` takes a positive number");
    } else if (word == "stretched") {
      require(words >> workload.stretched && workload.stretched >= 0 &&
                  workload.stretched < std::ssize(workload.lengths) &&
                  workload.operation == WorkloadKind::poisson,
              "`stretched` follows `poisson`, and takes the number of an axis");
    } else {
      require(word == "inverse", "`" + word + "` is not inverse, columns, filter, separable or poisson");
      workload.inverse = true;
    }
  }
  require(!workload.inverse || workload.operation == WorkloadKind::transform,
          "only a transform has an inverse");
  require(!workload.is_padded() || workload.columns == 1, "a real transform in place has no columns");
  return workload;
}

std::int64_t Workload::counted(std::int64_t length) const {
  if (kind == Kind::dct1) return 2 * (length - 1);
  return kind == Kind::dst1 ? 2 * (length + 1) : length;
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
  if (columns > 1) result.shape.push_back(columns);
  if (is_padded()) result.signal_strides = in_place_strides(result).signal;
  return result;
}

std::vector<PassBudget> forward_budgets() {
  std::vector<PassBudget> budgets;
  for (const Workload& family : {Workload{}, Workload{.real = true}, Workload{.kind = Kind::dct2}}) {
    for (const bool f64 : {false, true}) {
      const auto add = [&](int passes, const std::vector<Lengths>& shapes) {
        for (const Lengths& lengths : shapes)
          budgets.push_back({{family.kind, family.real, f64, false, lengths}, passes});
      };
      const bool complex = family.is_complex();
      const std::int64_t longest = f64 ? 8192 : 16384;
      add(1, {{16}, {64}, {256}, {360}, {1000}, {1009}, {1019}, {1024}, {2187}, {4096}, {5040}, {longest}});
      add(complex ? 2 : 1, {{2 * longest}});
      add(2, {{1 << 16}, {1 << 18}, {1 << 20}, {1 << 22}});
      add(3, {{1 << 24}});
      add(1, {{8, 8}, {64, 64}});
      add(family.kind == Kind::dft ? 1 : 2, {{16, 16, 16}});  // Limits::max_fused_lines
      add(complex && f64 ? 2 : 1, {{128, 128}});
      add(2, {{256, 256}, {1080, 1920}, {2048, 2048}, {4096, 4096}, {64, 64, 64}});
      add(complex && f64 ? 3 : 2, {{128, 128, 128}});
      add(3, {{256, 256, 256}, {360, 360, 360}});
    }
  }
  budgets.push_back({{.kind = Kind::dct1, .lengths = {16385}}, 1});
  return budgets;
}

std::vector<PassBudget> relatives(const PassBudget& budget) {
  PassBudget inverse = budget;
  inverse.workload.inverse = true;
  std::vector<PassBudget> all{inverse};
  if (budget.workload.kind != Kind::dct2) return all;

  const auto is_even = [](std::int64_t length) { return length % 2 == 0; };
  for (const Kind kind : {Kind::dst2, Kind::dst3, Kind::dct4, Kind::dst4, Kind::dct1, Kind::dst1}) {
    PassBudget other = budget;
    other.workload.kind = kind;
    if (kind == Kind::dct1 || kind == Kind::dst1) {
      if (!std::ranges::all_of(other.workload.lengths, is_even)) continue;
      for (std::int64_t& length : other.workload.lengths) length = length / 2 + (kind == Kind::dct1 ? 1 : -1);
    }
    all.push_back(other);
  }
  return all;
}

}  // namespace qw::counts
