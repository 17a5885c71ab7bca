// The header of a .npy file: a magic string, a version, a length, and a Python dictionary as text.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

namespace qw::npy {

struct Header {
  std::string descr;  // the element type, such as "<f8"
  bool fortran_order = false;
  std::vector<std::int64_t> shape;
};

/// Leaves the stream at the first byte of the data.
Header read_header(std::istream& stream);

/// Version 1.0, padded so that the data starts at a multiple of 64 bytes.
std::string format_header(const Header& header);

/// As Python prints a tuple: (), (3,) or (3, 4).
std::string format_shape(const std::vector<std::int64_t>& shape);

}  // namespace qw::npy
