// The lists of cases that have a name.
#include <algorithm>

#include "bench/cpu/case.hpp"

namespace qw::bench {
namespace {

using Texts = std::vector<std::string>;

/// Each kind at each size, in both precisions.
void add(std::vector<Case>& cases, const Texts& kinds, const Texts& sizes) {
  for (const char* precision : {" f32 ", " f64 "}) {
    for (const std::string& kind : kinds) {
      for (const std::string& size : sizes) cases.push_back(parse_case(kind + precision += size));
    }
  }
}

}  // namespace

std::vector<Case> suite(const std::string& name) {
  const Texts main_kinds{"complex", "real", "dct2"};
  std::vector<Case> cases;
  if (name == "main") {
    add(cases, main_kinds,
        {"64 *4096", "1024", "1024 *256", "1000 *256", "1009 *256", "65536", "4194304", "256x256 *16",
         "2048x2048", "128x128x128", "256x256x256"});
    add(cases, {"dct2"}, {"8x8 *16384"});
    add(cases, {"dct1"}, {"1025 *256"});
    add(cases, {"dst1"}, {"1023 *256", "127x127x127"});
    add(cases, {"dct4"}, {"1024 *256"});
  } else if (name == "variants") {
    add(cases, main_kinds,
        {"64 *4096 inverse", "1024 inverse", "1024 *256 inverse", "65536 inverse", "256x256 *16 inverse",
         "1024 *256 in-place", "65536 in-place", "256x256 *16 in-place", "256 *16 /64", "1024 *256 unaligned",
         "256x256 *16 unaligned"});
  } else if (name == "shapes") {
    add(cases, main_kinds,
        {"16 *16384", "100 *2048", "243 *1024", "256", "360 *512", "4096", "10000", "16x16 *1024",
         "32x32 *256", "64x64", "100x100 *16", "360x360", "1080x1920", "8x8x8 *512", "32x32x32", "45x45x45",
         "96x96x96"});
  } else if (name == "poisson") {
    add(cases, {"dct2", "real"}, {"256x256x256 solve"});
  } else if (name == "scaling") {
    for (const char* kind : {"complex", "dct2"}) {
      for (const char* size : {"64x64x64", "128x128x128", "256x256x256", "384x384x384", "560x560x560",
                               "65536", "1048576", "16777216", "167772160"})
        cases.push_back(parse_case(std::string(kind) + " " + size));
    }
  } else if (name == "lengths") {
    for (const std::string& kind : main_kinds) {
      for (std::int64_t n = 2; n <= 4096; ++n) {
        Case& c = cases.emplace_back(parse_case(kind + " " + std::to_string(n)));
        c.batch = std::max<std::int64_t>(16, 16384 / n / 16 * 16);
      }
    }
  }
  return cases;
}

}  // namespace qw::bench
