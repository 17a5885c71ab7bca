// Turns a request and an array into a plan, and runs it.
#pragma once

#include "tools/npy/array.hpp"
#include "tools/qw/arguments.hpp"

namespace qw::command {

struct Result {
  npy::Array array;  // in C order
  std::string plan;  // as Plan::describe gives it
};

Result transform(const Request& request, const npy::Array& input);

}  // namespace qw::command
