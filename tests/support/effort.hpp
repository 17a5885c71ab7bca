// Environment variables that ask for a longer or a different run.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <string>

namespace qw::test {

inline std::int64_t setting(const char* name, std::int64_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr && *text != '\0' ? std::stoll(text) : otherwise;
}

/// QW_TEST_EFFORT multiplies the number of random cases. Above 1 it also makes sampled sweeps complete.
inline std::int64_t effort() { return setting("QW_TEST_EFFORT", 1); }

/// QW_TEST_SEED chooses other random cases.
inline std::uint64_t seed() { return setting("QW_TEST_SEED", 1); }

}  // namespace qw::test
