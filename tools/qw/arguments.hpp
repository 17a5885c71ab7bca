// The command line of `qw transform`.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include <quarterwave/quarterwave.hpp>

namespace qw::command {

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Request {
  std::string input;
  std::string output;
  std::vector<Kind> kinds = {Kind::dft};  // one for all axes, or one for each
  std::vector<int> axes;                  // empty means all
  bool inverse = false;
  std::optional<std::int64_t> length;
  Norm norm = Norm::backward;
  Backend backend = Backend::automatic;
  bool explain = false;
};

/// `argv[0]` is the word "transform".
Request parse_request(int argc, char** argv);

}  // namespace qw::command
