// In place of mkl.cpp, where MKL is not installed.
#include "bench/cpu/contenders.hpp"

namespace qw::bench {

Run plan_mkl(const Case& /*c*/, const Arrays& /*arrays*/, int /*threads*/) { return {}; }

std::string mkl_name() { return {}; }

}  // namespace qw::bench
