#include "bench/gpu/tables.hpp"

namespace qw::bench {
namespace {

constexpr const char* names[] = {
    // Lines of up to 64 KiB
    "complex f32 64", "complex f32 1000", "complex f32 1024", "complex f32 8192", "complex f64 1024",
    "complex f64 4096", "real f32 1024", "real f32 1024 inverse", "real f64 360", "real f64 1024",
    "real f64 1024 inverse", "dct2 f32 1024", "dct2 f32 1024 inverse", "dct2 f64 1024", "dct2 f64 1000",
    "dct1 f64 513", "dct4 f32 1024", "dst1 f32 511", "dst2 f64 256", "dst3 f64 256", "dst4 f64 256",
    // Short lines, and small radices
    "complex f32 16", "dct2 f32 16", "dct2 f32 8x8", "dct2 f32 1000", "real f32 5040",
    // Strided lines, and planes
    "complex f32 256 columns 256", "complex f64 360 columns 128", "dct2 f64 256 columns 256",
    "complex f32 64x64", "dct2 f64 64x64",
    // 128 KiB
    "complex f32 16384", "complex f32 128x128",
    // Primes and odd lengths
    "complex f32 1009", "complex f32 2187", "real f32 945",
    // Several passes
    "complex f32 32768", "complex f32 65536", "complex f32 1048576", "complex f32 2097152",
    "complex f32 16777216", "complex f32 256x256", "complex f32 64x64x64", "real f64 64x64x64",
    "dct2 f32 64x64x64", "dct2 f64 64x64x64", "complex f32 128x128x128", "dct2 f32 128x128x128",
    "complex f32 256x256x256", "real f64 256x256x256", "dct2 f32 256x256x256",
    // Filters and solves
    "complex f32 1024 filter", "real f64 256x256 separable", "dct2 f64 64x64x64 poisson",
    "dct2 f32 256x256x256 poisson", "dst2 f64 256x256x256 poisson"};

}  // namespace

std::vector<counts::Workload> suite(bool large) {
  std::vector<counts::Workload> cases;
  for (const char* name : names) {
    const counts::Workload workload = counts::parse_workload(name).value();
    if (large || workload.bytes() <= std::size_t{16} << 20) cases.push_back(workload);
  }
  return cases;
}

}  // namespace qw::bench
