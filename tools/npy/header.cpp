#include "tools/npy/header.hpp"

#include <algorithm>
#include <charconv>
#include <istream>
#include <set>
#include <string_view>

#include "tools/npy/array.hpp"

namespace qw::npy {
namespace {

constexpr std::string_view magic = "\x93NUMPY";
constexpr std::size_t max_rank = 64;               // NumPy's own limit
constexpr std::size_t max_header_bytes = 1 << 20;  // an array of numbers needs under 2 KiB

/// Reads the small part of Python's literal syntax that a header uses.
class DictionaryParser {
 public:
  explicit DictionaryParser(std::string_view text) : text_(text), rest_(text) {}

  Header parse() {
    Header header;
    std::set<std::string> missing = {"descr", "fortran_order", "shape"};
    expect("{");
    sequence("}", [&] {
      const std::string key = string();
      if (missing.erase(key) == 0) throw Error("malformed header: unknown or repeated key '" + key + "'");
      expect(":");
      if (key == "descr") header.descr = descr();
      if (key == "fortran_order") header.fortran_order = boolean();
      if (key == "shape") header.shape = shape();
    });
    if (!missing.empty()) throw Error("malformed header: no '" + *missing.begin() + "'");
    skip_spaces();
    if (rest_.starts_with('\r')) throw Error("damaged: its line ends were converted; copy it in binary mode");
    if (!rest_.empty()) fail("the end of the header");
    return header;
  }

 private:
  [[noreturn]] void fail(const std::string& expected) const {
    throw Error("malformed header: expected " + expected + " at character " +
                std::to_string(text_.size() - rest_.size()));
  }

  void skip_spaces() { rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n"), rest_.size())); }

  bool accept(std::string_view token) {
    skip_spaces();
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  void expect(const std::string& token) {
    if (!accept(token)) fail("'" + token + "'");
  }

  /// Items between commas, up to a closing bracket. The last comma is optional.
  template <class Item>
  void sequence(const std::string& closing, const Item& item) {
    while (!accept(closing)) {
      item();
      if (!accept(",")) return expect(closing);
    }
  }

  /// Messages quote these strings, so only short and printable ones pass.
  std::string string() {
    const char quote = accept("'") ? '\'' : '"';
    if (quote == '"' && !accept("\"")) fail("a string");
    const std::string_view body = rest_.substr(0, rest_.find(quote));
    const bool printable = std::all_of(body.begin(), body.end(), [](char c) { return c >= ' ' && c <= '~'; });
    if (body.size() == rest_.size() || body.size() > 32 || !printable) fail("a short string");
    rest_.remove_prefix(body.size() + 1);
    return std::string(body);
  }

  std::string descr() {
    if (accept("[") || accept("(")) throw Error("holds a structured array; save one numeric field of it");
    return string();
  }

  bool boolean() {
    if (accept("True")) return true;
    if (!accept("False")) fail("True or False");
    return false;
  }

  std::vector<std::int64_t> shape() {
    std::vector<std::int64_t> lengths;
    expect("(");
    sequence(")", [&] {
      if (lengths.size() == max_rank) fail("a shape of at most " + std::to_string(max_rank) + " axes");
      std::int64_t length = 0;
      const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), length);
      if (error != std::errc() || length < 0) fail("a length from 0 to 2^63-1 in the shape");
      rest_.remove_prefix(end - rest_.data());
      accept("L");  // Python 2's long integers
      lengths.push_back(length);
    });
    return lengths;
  }

  std::string_view text_;
  std::string_view rest_;
};

std::string read_up_to(std::istream& stream, std::size_t count) {
  std::string bytes(count, '\0');
  stream.read(bytes.data(), static_cast<std::streamsize>(count));
  bytes.resize(stream.gcount());
  return bytes;
}

std::string read_exactly(std::istream& stream, std::size_t count) {
  std::string bytes = read_up_to(stream, count);
  if (bytes.size() < count) throw Error("truncated: the file ends inside its header");
  return bytes;
}

void check_magic(std::string_view start) {
  if (start == magic) return;
  if (start.empty()) throw Error("not a .npy file: it is empty");
  if (magic.starts_with(start)) throw Error("truncated: the file ends inside its header");
  if (start.starts_with("PK\3\4") || start.starts_with("PK\5\6")) {
    throw Error("not a .npy file but a .npz or zip archive; unzip it, and name one of the .npy files inside");
  }
  if (start.size() > 1 && start[0] == '\x80' && start[1] >= 2 && start[1] <= 5) {
    throw Error("not a .npy file but a pickle; write the array with numpy.save");
  }
  if (start.starts_with("\x1f\x8b")) throw Error("not a .npy file but a gzip file; decompress it first");
  throw Error("not a .npy file: it does not start with \\x93NUMPY; write the array with numpy.save");
}

}  // namespace

Header read_header(std::istream& stream) {
  check_magic(read_up_to(stream, magic.size()));

  const std::string version = read_exactly(stream, 2);
  const int major = static_cast<unsigned char>(version[0]);
  const int minor = static_cast<unsigned char>(version[1]);
  if (major < 1 || major > 3 || minor != 0) {
    throw Error("unknown .npy version " + std::to_string(major) + "." + std::to_string(minor) +
                "; the known ones are 1.0, 2.0 and 3.0");
  }

  const std::string little_endian = read_exactly(stream, major == 1 ? 2 : 4);
  std::size_t length = 0;
  for (std::size_t i = 0; i < little_endian.size(); ++i) {
    length |= std::size_t{static_cast<unsigned char>(little_endian[i])} << (8 * i);
  }
  if (length > max_header_bytes) {
    throw Error("malformed header: it claims to be " + std::to_string(length) + " bytes long");
  }
  return DictionaryParser(read_exactly(stream, length)).parse();
}

std::string format_shape(const std::vector<std::int64_t>& shape) {
  std::string text = "(";
  for (const std::int64_t length : shape) text.append(text.size() > 1 ? ", " : "") += std::to_string(length);
  return text + (shape.size() == 1 ? ",)" : ")");
}

std::string format_header(const Header& header) {
  std::string text = "{'descr': '" + header.descr +
                     "', 'fortran_order': " + (header.fortran_order ? "True" : "False") +
                     ", 'shape': " + format_shape(header.shape) + ", }";
  const std::size_t preamble = magic.size() + 4;
  text.append(63 - (preamble + text.size()) % 64, ' ') += '\n';
  const std::string version_and_length = {1, 0, static_cast<char>(text.size() % 256),
                                          static_cast<char>(text.size() / 256)};
  return std::string(magic) + version_and_length + text;
}

}  // namespace qw::npy
