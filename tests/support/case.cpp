#include "tests/support/case.hpp"

#include <algorithm>
#include <sstream>
#include <stdexcept>

namespace qw::test {
namespace {

using Names = std::vector<std::string>;

const Names precision_names{"f32", "f64"};
const Names domain_names{"complex", "half", "real"};
const Names direction_names{"forward", "inverse"};
const Names aliasing_names{"apart", "in_place", "interleaved"};
const Names norm_names{"backward", "ortho", "forward", "none"};
const Names kind_names{"dft",  "dct1", "dct2", "dct3",   "dct4",        "dst1",
                       "dst2", "dst3", "dst4", "packed", "halfcomplex", "hartley"};

template <class Enum>
const std::string& word_for(Enum value, const Names& names) {
  return names.at(static_cast<std::size_t>(value));
}

/// Sets `value` if the word is one of the names.
template <class Enum>
bool read_word(const std::string& word, const Names& names, Enum& value) {
  const auto found = std::ranges::find(names, word);
  if (found != names.end()) value = static_cast<Enum>(found - names.begin());
  return found != names.end();
}

std::vector<std::string> split(const std::string& text, char separator) {
  std::istringstream stream(text);
  std::vector<std::string> pieces;
  for (std::string piece; std::getline(stream, piece, separator);) {
    if (!piece.empty()) pieces.push_back(piece);
  }
  return pieces;
}

std::string join(const Shape& numbers) {
  std::string text;
  for (const std::int64_t number : numbers) text += (text.empty() ? "" : ",") + std::to_string(number);
  return text;
}

Shape read_numbers(const std::string& text) {
  Shape numbers;
  for (const std::string& piece : split(text, ',')) numbers.push_back(std::stoll(piece));
  return numbers;
}

bool read_axes(const std::string& text, std::vector<Axis>& axes) {
  for (const std::string& piece : split(text, ',')) {
    const std::vector<std::string> parts = split(piece, ':');
    axes.push_back({std::stoi(parts.at(0))});
    if (parts.size() > 1 && !read_word(parts[1], kind_names, axes.back().kind)) return false;
    if (parts.size() > 2) axes.back().length = std::stoll(parts[2]);
    if (parts.size() > 3) axes.back().modes = std::stoll(parts[3]);
  }
  return true;
}

bool read_flag(const std::string& word, Case& c) {
  c.own_workspace = c.own_workspace || word == "own_workspace";
  c.may_overwrite_input = c.may_overwrite_input || word == "may_overwrite_input";
  return word == "own_workspace" || word == "may_overwrite_input" ||
         read_word(word, precision_names, c.precision) || read_word(word, domain_names, c.domain) ||
         read_word(word, direction_names, c.direction) || read_word(word, aliasing_names, c.aliasing);
}

bool read_setting(const std::string& key, const std::string& value, Case& c) {
  if (key == "axes") return read_axes(value, c.problem.axes);
  if (key == "norm") return read_word(value, norm_names, c.problem.norm);
  const Shape numbers = read_numbers(value);
  if (key == "shape") {
    c.problem.shape = numbers;
  } else if (key == "signal_strides") {
    c.problem.signal_strides = numbers;
  } else if (key == "spectrum_strides") {
    c.problem.spectrum_strides = numbers;
  } else if (key == "offsets") {
    c.input_offset = numbers.at(0);
    c.output_offset = numbers.at(1);
  } else if (key == "limits") {
    c.limits = {numbers.at(0), numbers.at(1), numbers.at(2), static_cast<int>(numbers.at(3)),
                static_cast<std::size_t>(numbers.at(4))};
  } else if (key == "workspace_limit") {
    c.workspace_limit = numbers.at(0);
  } else if (key == "threads") {
    c.threads = static_cast<int>(numbers.at(0));
  } else if (key == "seed") {
    c.seed = numbers.at(0);
  } else {
    return false;
  }
  return true;
}

}  // namespace

std::string name(Kind kind) { return word_for(kind, kind_names); }

std::string to_string(const Case& c) {
  const Problem& problem = c.problem;
  std::ostringstream text;
  text << word_for(c.precision, precision_names) << ' ' << word_for(c.domain, domain_names) << ' '
       << word_for(c.direction, direction_names) << " shape=" << join(problem.shape) << " axes";
  for (const Axis& axis : problem.axes) {
    text << (&axis == problem.axes.data() ? '=' : ',') << axis.index << ':' << name(axis.kind);
    if (axis.length != 0 || axis.modes != 0) text << ':' << axis.length << ':' << axis.modes;
  }
  if (problem.norm != Norm::backward) text << " norm=" << word_for(problem.norm, norm_names);
  if (!problem.signal_strides.empty()) text << " signal_strides=" << join(problem.signal_strides);
  if (!problem.spectrum_strides.empty()) text << " spectrum_strides=" << join(problem.spectrum_strides);
  if (c.aliasing != CaseAliasing::apart) text << ' ' << word_for(c.aliasing, aliasing_names);
  if (c.input_offset != 0 || c.output_offset != 0)
    text << " offsets=" << join({c.input_offset, c.output_offset});
  if (c.limits) {
    text << " limits="
         << join({c.limits->tile_bytes, c.limits->min_width_bytes, c.limits->full_width_bytes,
                  c.limits->max_fused_axes, static_cast<std::int64_t>(c.limits->group_bytes)});
  }
  if (c.workspace_limit != no_limit) text << " workspace_limit=" << c.workspace_limit;
  if (c.own_workspace) text << " own_workspace";
  if (c.may_overwrite_input) text << " may_overwrite_input";
  if (c.threads != 0) text << " threads=" << c.threads;
  if (c.seed != 1) text << " seed=" << static_cast<std::int64_t>(c.seed);
  return text.str();
}

Case parse_case(const std::string& text) {
  Case c;
  for (const std::string& word : split(text, ' ')) {
    const std::vector<std::string> parts = split(word, '=');
    if (!(parts.size() == 2 ? read_setting(parts[0], parts[1], c) : read_flag(word, c))) {
      throw std::invalid_argument("a case cannot contain '" + word + "'");
    }
  }
  return c;
}

bool Family::allows(std::int64_t length) const {
  return length >= (kind == Kind::dct1 ? 2 : 1) && (kind != Kind::packed || length % 2 == 0);
}

std::string Family::name() const {
  if (kind == Kind::dft) return domain == Domain::complex ? "complex" : "real";
  return test::name(kind) + (domain == Domain::complex ? "_of_complex" : "");
}

std::int64_t Family::length_for(std::int64_t counted) const {
  if (kind == Kind::packed) return counted % 2 == 0 ? counted : 2 * counted;
  return std::max<std::int64_t>(1, counted - counted_length(kind, 0));
}

Case Family::along(const Shape& shape, const std::vector<int>& axes) const {
  Case c;
  c.domain = domain;
  c.problem.shape = shape;
  for (const int axis : axes) c.problem.axes.push_back({axis, kind});
  return c;
}

const std::vector<Kind>& sine_and_cosine_kinds() {
  static const std::vector<Kind> kinds{Kind::dct1, Kind::dct2, Kind::dct3, Kind::dct4,
                                       Kind::dst1, Kind::dst2, Kind::dst3, Kind::dst4};
  return kinds;
}

const std::vector<Family>& families() {
  static const std::vector<Family> all = [] {
    std::vector<Family> list{{Domain::complex, Kind::dft},
                             {Domain::half, Kind::dft},
                             {Domain::real, Kind::packed},
                             {Domain::real, Kind::halfcomplex},
                             {Domain::real, Kind::hartley}};
    for (const Kind kind : sine_and_cosine_kinds()) list.push_back({Domain::real, kind});
    return list;
  }();
  return all;
}

std::vector<Case> variants(const Case& c) {
  std::vector<Case> cases;
  for (const Precision precision : {Precision::f32, Precision::f64}) {
    for (const Direction direction : {Direction::forward, Direction::inverse}) {
      cases.push_back(c);
      cases.back().precision = precision;
      cases.back().direction = direction;
    }
  }
  return cases;
}

}  // namespace qw::test
