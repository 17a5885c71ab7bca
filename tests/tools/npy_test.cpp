#include <algorithm>
#include <cmath>
#include <limits>

#include "tests/tools/npy_bytes.hpp"
#include "tools/npy/array.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace qw::test {
namespace {

using namespace std::string_literals;
using Shape = std::vector<std::int64_t>;
namespace fs = std::filesystem;

npy::Array parse(const std::string& bytes) {
  std::istringstream stream(bytes);
  return npy::read(stream);
}

std::string refusal(const std::string& bytes) {
  try {
    parse(bytes);
  } catch (const npy::Error& error) {
    return error.what();
  }
  return "accepted";
}

/// Checks both byte orders. `word` is the size of the unit whose bytes the order reverses.
void expect_values(const std::string& code, std::string data, std::size_t word, const npy::Values& expected) {
  const std::size_t count = std::visit([](const auto& values) { return values.size(); }, expected);
  const std::string shape = "(" + std::to_string(count) + ",)";
  EXPECT_TRUE(parse(npy_header("<" + code, shape) + data).values == expected) << code;
  for (std::size_t i = 0; i < data.size(); i += word) std::reverse(&data[i], &data[i] + word);
  EXPECT_TRUE(parse(npy_header(">" + code, shape) + data).values == expected) << code;
}

template <class Integer>
void expect_integers(const std::string& code) {
  const Integer low = std::numeric_limits<Integer>::min();
  const Integer high = std::numeric_limits<Integer>::max();
  expect_values(code, bytes_of<Integer>({low, 7, high}), sizeof(Integer),
                std::vector{static_cast<double>(low), 7.0, static_cast<double>(high)});
}

TEST(NpyReader, ReadsFloatsAndComplexNumbers) {
  expect_values("f4", bytes_of<float>({0.1F, -3}), 4, std::vector<float>{0.1F, -3});
  expect_values("f8", bytes_of<double>({0.1, -3}), 8, std::vector<double>{0.1, -3});
  expect_values("c8", bytes_of<float>({1, 2, 3, 4}), 4, std::vector<std::complex<float>>{{1, 2}, {3, 4}});
  expect_values("c16", bytes_of<double>({1, 2, 3, 4}), 8, std::vector<std::complex<double>>{{1, 2}, {3, 4}});
}

TEST(NpyReader, WidensHalvesToFloat) {
  expect_values("f2", bytes_of<std::uint16_t>({0x3c00, 0xc100, 0x7bff, 0x0001, 0x0400, 0xfc00}), 2,
                std::vector<float>{1, -2.5, 65504, 0x1p-24F, 0x1p-14F, -INFINITY});
  EXPECT_TRUE(std::isnan(std::get<0>(parse(npy_header("<f2", "()") + "\x01\x7c").values).at(0)));
}

TEST(NpyReader, WidensIntegersAndBooleansToDouble) {
  expect_integers<std::int8_t>("i1");
  expect_integers<std::int16_t>("i2");
  expect_integers<std::int32_t>("i4");
  expect_integers<std::int64_t>("i8");
  expect_integers<std::uint8_t>("u1");
  expect_integers<std::uint16_t>("u2");
  expect_integers<std::uint32_t>("u4");
  expect_integers<std::uint64_t>("u8");
  expect_values("b1", "\0\1\xff"s, 1, std::vector<double>{0, 1, 1});
}

TEST(NpyReader, ReadsPastOneChunk) {
  std::vector<double> values(40001);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = static_cast<double>(i);
  expect_values("f8", bytes_of(values), 8, values);
}

TEST(NpyReader, ReadsEveryVersionAndOrder) {
  for (const int version : {1, 2, 3}) {
    for (const bool fortran : {false, true}) {
      const npy::Array array = parse(npy_header("|u1", "(2, 3)", fortran, version) + "abcdef");
      EXPECT_EQ(array.shape, (Shape{2, 3}));
      EXPECT_EQ(array.fortran_order, fortran);
    }
  }
}

TEST(NpyReader, ReadsTheHeadersOfOtherWriters) {
  const std::string dictionary = R"({"shape":(2L,1L,),"fortran_order":False,"descr":"u1"})";
  EXPECT_EQ(parse(with_preamble(dictionary) + "ab").shape, (Shape{2, 1}));
  EXPECT_EQ(parse(with_preamble(dictionary + std::string(70000, ' '), 2) + "ab").shape, (Shape{2, 1}));
}

TEST(NpyReader, ReadsScalarsAndEmptyArrays) {
  EXPECT_EQ(std::get<1>(parse(npy_header("|u1", "()") + "A").values), std::vector<double>{65});
  const npy::Array empty = parse(npy_header("<f8", "(3, 0)"));
  EXPECT_EQ(empty.shape, (Shape{3, 0}));
  EXPECT_TRUE(std::get<1>(empty.values).empty());
}

TEST(NpyReader, NamesTheCauseOfARefusal) {
  const std::pair<std::string, std::string> cases[] = {
      {"", "it is empty"},
      {"1,2,3\n4,5,6\n", "not a .npy file"},
      {"PK\3\4....", ".npz"},
      {"\x80\4\x95....", "pickle"},
      {"\x1f\x8b....", "gzip"},
      {npy_header("|O", "(1,)") + "\x80\4", "pickled"},
      {npy_header("<U3", "(0,)"), "strings"},
      {npy_header("<M8[ns]", "(0,)"), "dates"},
      {npy_header("<f16", "(0,)"), "long doubles"},
      {npy_header("<i3", "(0,)"), "unknown type (dtype '<i3')"},
      {with_preamble("{'descr': [('x', '<f4')], 'fortran_order': False, 'shape': (0,)}"), "structured"},
      {npy_header("<f8", "(0,)", false, 4), "version 4.0"},
      {npy_header("<f8", "(1000000000000,)") + "abc", "claims 8000000000000 bytes"},
      {npy_header("<f8", "(4294967296, 4294967296)"), "too large"},
      {npy_header("<f8", "(0, 4294967296, 4294967296)"), "too large"},
      {npy_header("<f8", "(99999999999999999999,)"), "a length from 0"},
      {npy_header("<f8", "(-1,)"), "a length from 0"},
      {"\x93NUMPY\2\0\xff\xff\xff\xff{"s, "4294967295 bytes long"},
      {with_preamble("{'descr': '<f8', 'shape': (0,)}"), "no 'fortran_order'"},
      {with_preamble("{'shape': (0,), 'shape': (1,)}"), "repeated key 'shape'"},
      {with_preamble("{'descr': '|u1', 'fortran_order': False, 'shape': (1,)} \r") + "\nA", "line ends"},
  };
  for (const auto& [bytes, cause] : cases) EXPECT_PRED_FORMAT2(testing::IsSubstring, cause, refusal(bytes));
}

TEST(NpyReader, RefusesAFileCutAtAnyByte) {
  const std::string whole = npy_header("<c8", "(1, 2)") + bytes_of<float>({1, 2, 3, 4});
  for (std::size_t size = 1; size < whole.size(); ++size) {
    EXPECT_PRED_FORMAT2(testing::IsSubstring, "truncated", refusal(whole.substr(0, size)));
  }
}

TEST(NpyReader, MeetsTheFuzzTargetsConditionsWithAnyByteChanged) {
  const std::string whole = npy_header("<i2", "(2, 3)") + std::string(12, 'x');
  for (std::size_t i = 0; i < whole.size(); ++i) {
    for (const char replacement : "019'(),-L\xff") {
      std::vector<std::uint8_t> bytes(whole.begin(), whole.end());
      bytes[i] = replacement;
      EXPECT_NO_THROW(LLVMFuzzerTestOneInput(bytes.data(), bytes.size()));
    }
  }
}

using NpyWriter = InScratchDirectory;

npy::Array sample() { return {{2}, false, std::vector<float>{1, 2}}; }

TEST_F(NpyWriter, WritesWhatNumPyWrites) {
  npy::save("a.npy", sample());
  const std::string dictionary = "{'descr': '<f4', 'fortran_order': False, 'shape': (2,), }";
  EXPECT_EQ(read_file("a.npy"),
            with_preamble(dictionary + std::string(60, ' ') + "\n") + bytes_of<float>({1, 2}));
  EXPECT_EQ(count_files(), 1);
}

TEST_F(NpyWriter, KeepsLinksAndPermissions) {
  write_file("target", "old");
  fs::permissions("target", fs::perms{0640});
  fs::create_symlink("target", "link");
  npy::save("link", sample());
  EXPECT_TRUE(fs::is_symlink("link"));
  EXPECT_EQ(fs::status("target").permissions(), fs::perms{0640});
  EXPECT_EQ(npy::load("target").shape, Shape{2});
}

TEST_F(NpyWriter, RefusesWhatCannotBeAFile) {
  fs::create_directory("directory");
  fs::create_symlink("loop", "loop");
  for (const char* path : {"directory", "loop", "missing/a.npy", ""}) {
    EXPECT_THROW(npy::save(path, sample()), npy::Error) << path;
  }
  EXPECT_EQ(count_files(), 2);
}

}  // namespace
}  // namespace qw::test
