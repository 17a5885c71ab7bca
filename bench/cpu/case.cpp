#include "bench/cpu/case.hpp"

#include <algorithm>
#include <array>
#include <sstream>
#include <stdexcept>

namespace qw::bench {
namespace {

constexpr std::array kind_names{"complex", "dct1", "dct2", "dct3", "dct4", "dst1", "dst2", "dst3", "dst4"};

std::vector<std::int64_t> row_major(const std::vector<std::int64_t>& shape) {
  std::vector<std::int64_t> strides(shape.size(), 1);
  for (std::size_t i = shape.size() - 1; i > 0; --i) strides[i - 1] = strides[i] * shape[i];
  return strides;
}

std::int64_t positive(const std::string& text) {
  std::int64_t number = 0;
  std::istringstream stream(text);
  if (!(stream >> number) || !stream.eof() || number < 1)
    throw std::invalid_argument("'" + text + "' is neither a suite nor part of a case");
  return number;
}

}  // namespace

std::string Case::name() const {
  std::string text = real ? "real" : kind_names.at(static_cast<std::size_t>(kind));
  text += f64 ? " f64" : " f32";
  for (std::size_t i = 0; i < lengths.size(); ++i)
    text.append(1, i == 0 ? ' ' : 'x').append(std::to_string(lengths[i]));
  if (batch > 1) text.append(" *").append(std::to_string(batch));
  if (inner > 1) text.append(" /").append(std::to_string(inner));
  return text + (inverse ? " inverse" : "") + (in_place ? " in-place" : "") +
         (unaligned ? " unaligned" : "") + (solve ? " solve" : "");
}

std::int64_t Case::points() const {
  std::int64_t product = 1;
  for (const std::int64_t length : lengths) product *= length;
  return product;
}

Problem Case::problem() const {
  Problem result{{batch}, {}, Norm::none};
  for (const std::int64_t length : lengths) {
    result.axes.push_back({static_cast<int>(result.shape.size()), kind});
    result.shape.push_back(length);
  }
  result.shape.push_back(inner);
  std::vector<std::int64_t> shape = result.shape;
  std::int64_t& last = shape[lengths.size()];
  if (real) last = last / 2 + 1;
  result.spectrum_strides = row_major(shape);
  if (real) last = in_place ? 2 * last : lengths.back();
  result.signal_strides = row_major(shape);
  return result;
}

std::size_t Case::bytes(bool spectrum) const {
  const Problem layout = problem();
  const std::int64_t elements = batch * (spectrum ? layout.spectrum_strides : layout.signal_strides).front();
  return static_cast<std::size_t>(elements) * real_bytes() * (is_fourier() && (spectrum || !real) ? 2 : 1);
}

Case parse_case(const std::string& text) {
  Case c;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    const auto* kind = std::ranges::find(kind_names, word);
    const auto flag = [&](const char* name, bool& value) {
      if (word == name) value = true;
      return word == name;
    };
    if (kind != kind_names.end()) {
      c.kind = static_cast<Kind>(kind - kind_names.begin());
    } else if (word[0] == '*' || word[0] == '/') {
      (word[0] == '*' ? c.batch : c.inner) = positive(word.substr(1));
    } else if (!(word == "f32" || flag("f64", c.f64) || flag("real", c.real) || flag("inverse", c.inverse) ||
                 flag("in-place", c.in_place) || flag("unaligned", c.unaligned) || flag("solve", c.solve))) {
      std::istringstream lengths(word);
      for (std::string length; std::getline(lengths, length, 'x');) c.lengths.push_back(positive(length));
    }
  }
  const auto refuse = [&](const char* why) { throw std::invalid_argument("'" + text + "': " + why); };
  if (c.lengths.empty()) refuse("a case needs its lengths, such as 256x256");
  if (c.real && !c.is_fourier()) refuse("a case has one kind");
  if (c.real && c.in_place && (c.inverse || c.inner > 1))
    refuse("a real case in place must be forward, on rows");
  if (c.solve &&
      (c.lengths.size() != 3 || c.batch * c.inner > 1 || c.in_place || !(c.real || c.kind == Kind::dct2)))
    refuse("a solve is of one 3-D array, out of place, and real or dct2");
  return c;
}

}  // namespace qw::bench
